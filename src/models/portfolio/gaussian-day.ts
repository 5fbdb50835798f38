import { packedSize } from './packed.js';

const LOG_TWO_PI = Math.log(2 * Math.PI);
/** A matrix counts as singular when the other members leave less than this share of one's variance. */
const LEAST_PIVOT = 1e-10;

/** One day's term of a multivariate Gaussian likelihood. The object holds workspace only. */
export class GaussianDay {
  /** After `cost`: its derivative by each packed entry of H, an entry off the diagonal standing for both its places. */
  readonly slope: Float64Array;
  private readonly column: Float64Array;
  /** After `cost`: H⁻¹x. */
  readonly solved: Float64Array;

  constructor(private readonly order: number) {
    this.slope = new Float64Array(packedSize(order));
    this.column = new Float64Array(order);
    this.solved = new Float64Array(order);
  }

  /**
   * Minus the log-density of x under the covariance matrix packed in `h` from `offset`, or infinity if that is not
   * positive definite. Sweeping every pivot (Goodnight 1979) turns m into −H⁻¹, and v into H⁻¹x.
   */
  cost(h: Float64Array, offset: number, x: Float64Array): number {
    const { order: k, slope: m, column: c, solved: v } = this;
    for (let at = 0; at < m.length; at++) m[at] = h[offset + at];
    for (let i = 0; i < k; i++) v[i] = x[i];
    let determinant = 1;
    let distance = 0;
    for (let p = 0, row = 0; p < k; row += ++p) {
      const pivot = m[row + p];
      if (!(pivot > 0 && pivot > LEAST_PIVOT * h[offset + row + p])) return Infinity;
      determinant *= pivot;
      const inverse = 1 / pivot;
      const part = v[p] * inverse;
      distance += v[p] * part;
      for (let j = 0; j <= p; j++) c[j] = m[row + j];
      for (let i = p + 1, at = row + 2 * p + 1; i < k; at += ++i) c[i] = m[at];
      for (let i = 0, at = 0; i < k; i++) {
        const factor = c[i] * inverse;
        for (let j = 0; j <= i; j++) m[at++] -= factor * c[j];
        v[i] -= c[i] * part;
      }
      for (let j = 0; j < p; j++) m[row + j] = c[j] * inverse;
      for (let i = p + 1, at = row + 2 * p + 1; i < k; at += ++i) m[at] = c[i] * inverse;
      m[row + p] = -inverse;
      v[p] = part;
    }
    for (let i = 0, at = 0; i < k; i++) {
      for (let j = 0; j <= i; j++, at++) m[at] = -m[at] - v[i] * v[j];
      m[at - 1] /= 2;
    }
    return (k * LOG_TWO_PI + Math.log(determinant) + distance) / 2;
  }
}
