import { describe, expect, test } from 'vitest';
import { extremeLikelihood } from '../../../src/models/tails/extreme-likelihood.js';

const values = Float64Array.of(0.3, 0.5, 0.9, 1.4, 2.2, 3.5);

describe.each(['excesses', 'maxima'] as const)('of %s', (kind) => {
  function at(point: number[]) {
    const slopes = { gradient: new Float64Array(3), hessian: new Float64Array(9) };
    return { value: extremeLikelihood(kind, values, point, slopes), ...slopes };
  }

  test.each([-0.25, 0, 4e-4, 0.4])('the derivatives match finite differences at ξ = %d', (shape) => {
    const point = [0.1, 1.3, shape];
    const { gradient, hessian } = at(point);
    point.forEach((x, i) => {
      const [up, down] = [at(point.with(i, x + 1e-5)), at(point.with(i, x - 1e-5))];
      expect(gradient[i]).toBeCloseTo((up.value - down.value) / 2e-5, 5);
      point.forEach((_, j) => expect(hessian[3 * i + j]).toBeCloseTo((up.gradient[j] - down.gradient[j]) / 2e-5, 4));
    });
  });

  test('a value beyond the support is impossible', () => {
    expect(at([0, 1, -0.5]).value).toBe(Infinity);
  });
});
