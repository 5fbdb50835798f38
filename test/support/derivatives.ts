import { expect } from 'vitest';

/** Each entry is within `tolerance` of its expected value, relative to that value or to `floor` if it is smaller. */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number, floor = 1e-300) {
  expect(actual.length).toBe(expected.length);
  for (let i = 0; i < actual.length; i++) {
    const error = Math.abs(actual[i] - expected[i]) / Math.max(Math.abs(expected[i]), floor);
    if (!(error <= tolerance)) expect.fail(`entry ${i} is ${actual[i]}, not within ${tolerance} of ${expected[i]}`);
  }
}

/** The central differences of a vector function: row i is its derivative by the ith variable. */
export function differences(f: (x: number[]) => ArrayLike<number>, at: ArrayLike<number>, step = 1e-6) {
  const x = Array.from(at);
  return x.map((xi, i) => {
    const above = Array.from(f(x.with(i, xi + step)));
    const below = f(x.with(i, xi - step));
    return above.map((value, j) => (value - below[j]) / (2 * step));
  });
}
