import { expect } from 'vitest';

/** Each value is within the tolerance of its counterpart. A failure shows just those that are not. */
export function expectNear(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number | { relative: number },
) {
  const room = (i: number) => (typeof tolerance === 'number' ? tolerance : tolerance.relative * Math.abs(expected[i]));
  const snapped = Array.from(actual, (value, i) => (Math.abs(value - expected[i]) <= room(i) ? expected[i] : value));
  expect(snapped).toEqual(Array.from(expected));
}
