import { expect, test } from 'vitest';
import { standardErrors } from '../../src/math/standard-errors.js';
import { expectClose } from '../support/derivatives.js';

const scores = [Float64Array.of(3, 0), Float64Array.of(0, 1)];
const table = (...args: Parameters<typeof standardErrors>) => standardErrors(...args).map(Object.values);

test('gives the Hessian, outer-product and sandwich errors', () => {
  // The inverse of this Hessian is [1, −1; −1, 2].
  const expected = [1, 1 / 3, Math.sqrt(10), Math.SQRT2, 1, Math.sqrt(13)];
  expectClose(table(Float64Array.of(2, 1, 1, 1), scores).flat(), expected, 1e-14);
});

test('a singular Hessian leaves only the outer product', () => {
  expect(table(Float64Array.of(1, 1, 1, 1), scores)[1]).toEqual([NaN, 1, NaN]);
});

test('parameters tied by an equality share their errors, and a fixed one has none', () => {
  const hessian = Float64Array.of(3, 0, 0, 1);
  const constraints = [{ weights: [1, 1], limit: 1, equality: true }];
  const tied = table(hessian, scores, { lower: [0, 0], upper: [1, 1], constraints });
  expect([tied[0][0], tied[1]]).toEqual([0.5, tied[0]]);
  expect(table(hessian, scores, { lower: [1, 0], upper: [1, 1] })).toEqual([
    [NaN, NaN, NaN],
    [1, 1, 1],
  ]);
});
