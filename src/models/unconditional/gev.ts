import { shapedGrowth } from '../tails/pareto.js';

/** The generalised extreme-value distribution of a block's largest loss. A positive shape is a heavy tail. */
export interface Gev {
  readonly location: number;
  readonly scale: number;
  readonly shape: number;
}

/** The quantile of one day's loss, taking the days of a block as independent. With one day, that of the maximum. */
export function gevQuantile({ location, scale, shape }: Gev, daysPerBlock: number, level: number): number {
  return location + scale * shapedGrowth(-Math.log(-daysPerBlock * Math.log(level)), shape);
}

/** The loss that one block's maximum in `blocks` exceeds. */
export function gevReturnLevel(gev: Gev, blocks: number): number {
  return gevQuantile(gev, 1, 1 - 1 / blocks);
}

/**
 * The mean of `gevQuantile` over the levels above this one; NaN when the tail is too heavy to have one.
 * With s = −ln(level) the weight is exp(−s), whose power series integrates term by term.
 */
export function gevShortfall(gev: Gev, daysPerBlock: number, level: number): number {
  const { location, scale, shape } = gev;
  if (!(shape < 1)) return NaN;
  const s = -Math.log(level);
  const growth = shapedGrowth(-Math.log(daysPerBlock * s), shape);
  let integral = 0;
  for (let j = 1, term = s; Math.abs(term) > 1e-17 * s; j++, term *= -s / j) {
    integral += (term * (j * growth + 1)) / (j - shape);
  }
  return location + (scale * integral) / (1 - level);
}
