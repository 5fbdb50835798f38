import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gatherLargest, quantile, selectLargest } from '../../src/math/order-statistics.js';

const tiedValues = fc.array(fc.integer({ min: -20, max: 20 }), { minLength: 1, maxLength: 600, size: 'max' });
const descending = (values: Iterable<number>) => [...values].sort((a, b) => b - a);

test('selection agrees with sorting, ties included', () => {
  const property = fc.property(tiedValues, fc.nat(), (values, pick) => {
    const rank = pick % values.length;
    const reordered = Float64Array.from(values);
    expect(selectLargest(reordered, rank)).toBe(descending(values)[rank]);
    expect(descending(reordered.subarray(0, rank))).toEqual(descending(values).slice(0, rank));
  });
  fc.assert(property, { seed: 1 });
});

test('gathering keeps the largest values even when its probes mislead it', () => {
  const values = Float64Array.from({ length: 480 }, (_, i) => (i % 10 === 0 ? 1000 + i : i));
  const into = new Float64Array(values.length);
  const kept = into.subarray(0, gatherLargest(values, 1, 60, into));
  expect(descending(kept).slice(0, 60)).toEqual(descending(values).slice(0, 60));
});

test('a quantile interpolates linearly', () => {
  expect([0, 0.5, 0.9, 1].map((level) => quantile([40, 10, 30, 20], level))).toEqual([10, 25, 37, 40]);
});
