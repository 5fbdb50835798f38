import type { SimulatedRatio } from './christoffersen.js';
import { withP } from './coverage.js';
import { TIE, simulatedP, type Simulation } from './monte-carlo.js';
import { shuffledHistory } from './null-histories.js';

/** Evenly spaced exceedances would send the shape to infinity. */
const LARGEST_SHAPE = 10;

export interface Duration extends SimulatedRatio {
  /** The Weibull shape: 1 for waits with no memory, below 1 when exceedances cluster. */
  readonly shape: number;
}

/**
 * With the scale profiled out, the log-likelihood of shape b is k ln b + (b − 1) Σ′ ln d − k ln Σ dᵇ plus a constant,
 * where Σ′ runs over the k complete waits d and Σ over the censored ones too. It is concave in b.
 */
function weibullFit(positions: Int32Array, days: number, logs: Float64Array): { shape: number; statistic: number } {
  const k = positions.length - 1;
  let count = 0;
  let complete = 0;
  for (; count < k; count++) complete += logs[count] = Math.log(positions[count + 1] - positions[count]);
  if (positions[0] > 0) logs[count++] = Math.log(positions[0] + 1);
  if (positions[k] < days - 1) logs[count++] = Math.log(days - 1 - positions[k]);

  let exponential = NaN;
  for (let b = 1, pass = 0; ; pass++) {
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    for (let i = 0; i < count; i++) {
      const power = Math.exp(b * logs[i]);
      s0 += power;
      s1 += power * logs[i];
      s2 += power * logs[i] * logs[i];
    }
    const value = k * Math.log(b / s0) + (b - 1) * complete;
    if (pass === 0) exponential = value;
    const slope = k / b + complete - (k * s1) / s0;
    const curvature = k / (b * b) + k * (s2 / s0 - (s1 / s0) ** 2);
    const next = Math.min(LARGEST_SHAPE, Math.max(b / 2, b + slope / curvature));
    if (Math.abs(next - b) < 1e-4 || pass === 50) {
      // What the last Newton step gains is known to third order without another pass.
      return { shape: next, statistic: Math.max(0, 2 * (value - exponential) + slope * (next - b)) };
    }
    b = next;
  }
}

/** Christoffersen and Pelletier (2004): Weibull against exponential waits between exceedances. Needs two of them. */
export function duration(positions: Int32Array, days: number, simulation: Simulation): Duration {
  const logs = new Float64Array(positions.length + 1);
  const { shape, statistic } = weibullFit(positions, days, logs);
  const history = shuffledHistory(days, positions.length);
  return {
    shape,
    ...withP(statistic, 1),
    simulatedP: simulatedP(
      (random) => weibullFit(history(random), days, logs).statistic >= statistic - TIE,
      simulation,
    ),
  };
}
