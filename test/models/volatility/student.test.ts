import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/math/random.js';
import { skewStudent, studentLowerTail } from '../../../src/models/volatility/distributions/student.js';
import { beginPass, constant } from '../../../src/models/volatility/likelihood/series.js';

/** ∫ zᵏf(z) dz up to a limit, for k = 0, 1 and 2, by the midpoint rule after z = sinh u. */
function moments(shape: number[], limit: number) {
  const [from, to, steps] = [-14, Math.asinh(limit), 5000];
  const sums = [0, 0, 0];
  for (let i = 0; i < steps; i++) {
    const u = from + ((i + 0.5) * (to - from)) / steps;
    beginPass(1, 3);
    const density = Math.exp(-skewStudent.penalties(constant(Math.sinh(u)), shape).total);
    for (const k of [0, 1, 2]) sums[k] += (Math.sinh(u) ** k * density * Math.cosh(u) * (to - from)) / steps;
  }
  return sums;
}

describe.each([
  [3.5, 1],
  [5, 0.7],
  [12, 1.4],
  [400, 3],
])('the skew t with ν = %d and ξ = %d', (nu, xi) => {
  const shape = [1 / nu, xi];

  test('integrates to one, with mean zero and unit variance', () => {
    expect(moments(shape, 1e6)).toEqual([1, 0, 1].map((value) => expect.closeTo(value, 4)));
  });

  test.each([0.001, 0.05, 0.45])('has the quantile and shortfall that integration gives at %d', (p) => {
    const { quantile, meanBelow } = studentLowerTail(shape)(p);
    const [mass, first] = moments(shape, quantile);
    expect(mass / p).toBeCloseTo(1, 3);
    expect(first / mass / meanBelow).toBeCloseTo(1, 4);
  });

  test('is what its sampler draws from', () => {
    const draws = Float64Array.from({ length: 40_000 }, skewStudent.sampler(shape, new Random(5)));
    for (const p of [0.01, 0.3, 0.95]) {
      const { quantile } = studentLowerTail(shape)(p);
      const share = draws.filter((z) => z < quantile).length / draws.length;
      expect(Math.abs(share - p)).toBeLessThan(3.5 * Math.sqrt((p * (1 - p)) / draws.length));
    }
  });
});
