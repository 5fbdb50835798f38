import type { Columns } from './covariance-model.js';
import { GaussianDay } from './gaussian-day.js';
import type { Likelihood } from './likelihood.js';
import { crossProducts, dot } from './packed.js';

const LOG_TWO_PI = Math.log(2 * Math.PI);
/** A pair this close to collinear says nothing about a and b. */
const MOST_CORRELATION = 0.99995;

/**
 * Both functions give the correlation part of the DCC likelihood (Engle 2002) by a and b:
 * ½Σ(ln|Rₜ| + zₜ′Rₜ⁻¹zₜ − zₜ′zₜ). The cross-product of `targetRoot` is the correlation matrix that Q reverts to.
 */
export function fullCorrelationLikelihood(z: Columns, targetRoot: Columns): Likelihood {
  const k = z.length;
  const n = z[0].length;
  const target = crossProducts(targetRoot);
  const day = new GaussianDay(k);
  const today = new Float64Array(k);
  const scaled = new Float64Array(k);
  // R's likelihood at z is Q's at zᵢ√Qᵢᵢ, less ½Σ ln Qᵢᵢ.
  return ([a, b], gradient, daily) => {
    const q = target.slice();
    const qa = new Float64Array(q.length);
    const qb = new Float64Array(q.length);
    const { slope, solved } = day;
    let total = 0;
    let byA = 0;
    let byB = 0;
    for (let t = 0; t < n; t++) {
      let product = 1;
      let squares = 0;
      for (let i = 0, at = 0; i < k; at += ++i + 1) {
        today[i] = z[i][t];
        scaled[i] = today[i] * Math.sqrt(q[at]);
        product *= q[at];
        squares += today[i] * today[i];
      }
      const cost = day.cost(q, 0, scaled) - (k * LOG_TWO_PI + Math.log(product) + squares) / 2;
      if (!(cost < Infinity)) return Infinity;
      total += cost;
      if (daily) daily[t] += cost;
      for (let i = 0, at = 0; i < k; at += ++i + 1) slope[at] += (solved[i] * scaled[i] - 1) / (2 * q[at]);
      for (let i = 0, at = 0; i < k; i++) {
        for (let j = 0; j <= i; j++, at++) {
          byA += slope[at] * qa[at];
          byB += slope[at] * qb[at];
          const surprise = today[i] * today[j] - target[at];
          const gap = q[at] - target[at];
          qa[at] = surprise + b * qa[at];
          qb[at] = gap + b * qb[at];
          q[at] = target[at] + a * surprise + b * gap;
        }
      }
    }
    gradient?.set([byA, byB]);
    return total;
  };
}

/** The sum of that over each member and the next. A member's own recursion runs once and serves both its pairs. */
export function compositeCorrelationLikelihood(z: Columns, targetRoot: Columns): Likelihood {
  const n = z[0].length;
  const targets = targetRoot.map((root, i) => (i > 0 ? dot(targetRoot[i - 1], root) : 1));
  // Of the previous member, by day: 1/√Qᵢᵢ, and the derivatives of ½ ln Qᵢᵢ by a and b.
  const scales = new Float64Array(n);
  const halvesA = new Float64Array(n);
  const halvesB = new Float64Array(n);

  return (point, gradient, daily) => {
    const a = point[0];
    const b = point[1];
    let total = 0;
    let byA = 0;
    let byB = 0;
    for (let i = 0; i < z.length; i++) {
      const xs = z[Math.max(0, i - 1)];
      const ys = z[i];
      const target = targets[i];
      const paired = Math.abs(target) < MOST_CORRELATION;
      // Each is a departure from the target: v of the member's variance, c of the pair's covariance.
      let v = 0;
      let va = 0;
      let vb = 0;
      let c = 0;
      let ca = 0;
      let cb = 0;
      let product = 1;
      for (let t = 0; t < n; t++) {
        const x = xs[t];
        const y = ys[t];
        const inverse = 1 / (1 + v);
        const scale = Math.sqrt(inverse);
        const halfA = 0.5 * va * inverse;
        const halfB = 0.5 * vb * inverse;
        if (paired) {
          const both = scale * scales[t];
          const rho = (target + c) * both;
          const rest = 1 - rho * rho;
          if (!(rest > 0)) return Infinity;
          const precision = 1 / rest;
          const squares = x * x + y * y;
          const distance = (squares - 2 * rho * x * y) * precision;
          const slope = (rho * (distance - 1) - x * y) * precision;
          byA += slope * (ca * both - rho * (halfA + halvesA[t]));
          byB += slope * (cb * both - rho * (halfB + halvesB[t]));
          total += distance - squares;
          product *= rest;
          if (product < 1e-200) {
            total += Math.log(product);
            product = 1;
          }
          if (daily) daily[t] += (Math.log(rest) + distance - squares) / 2;
        }
        scales[t] = scale;
        halvesA[t] = halfA;
        halvesB[t] = halfB;
        vb = v + b * vb;
        va = y * y - 1 + b * va;
        v = a * va;
        cb = c + b * cb;
        ca = x * y - target + b * ca;
        c = a * ca;
      }
      total += Math.log(product);
    }
    gradient?.set([byA, byB]);
    return total / 2;
  };
}
