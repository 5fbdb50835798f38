import type { Day } from '../../prices/day.js';
import { fallbackStatus, type Fit, FitFailure } from '../model.js';
import { generalLikelihood } from './likelihood/general-likelihood.js';
import { hasKernel, kernelLikelihood } from './likelihood/kernel-likelihood.js';
import type { Filtered, Likelihood } from './likelihood/likelihood.js';
import { searchCold, searchWarm } from './search.js';
import { type Specification, toParameters, toPoint } from './specification.js';

/** A fit with the sample run through it. `filtered` is in units of `scale`, and its arrays are scratch space. */
export interface Estimated {
  readonly fit: Fit;
  readonly filtered: Filtered;
  readonly scale: number;
}

/** Tomorrow's σ must lie within this factor of the window's standard deviation. */
const WIDEST_RATIO = 100;

function isPlausible(value: number, { nextMean, nextDeviation }: Filtered, { centre }: Likelihood): boolean {
  return (
    Number.isFinite(value) &&
    nextDeviation > 1 / WIDEST_RATIO &&
    nextDeviation < WIDEST_RATIO &&
    Math.abs(nextMean - centre) < WIDEST_RATIO
  );
}

/**
 * Maximises the likelihood, starting from `previous` if there is one, or with `refit` false only filters through it.
 * A fit that fails gives way to `previous`, and says so. Throws `FitFailure` when that is no use either.
 */
export function estimate(
  specification: Specification,
  returns: Float64Array,
  day: Day,
  previous: Pick<Fit, 'parameters' | 'status'> | null,
  refit: boolean,
): Estimated {
  const likelihood = (hasKernel(specification) ? kernelLikelihood : generalLikelihood)(specification, returns);
  const { scale } = likelihood;
  if (!(scale > 0 && scale < Infinity))
    throw new FitFailure(scale === 0 ? 'constant series' : 'returns are not finite');
  const start = previous?.parameters.every(Number.isFinite) ? toPoint(specification, previous.parameters, scale) : null;

  function accept(x: Float64Array, value: number, parameters: readonly number[], status: string): Estimated | null {
    const filtered = likelihood.filter(x);
    if (!isPlausible(value, filtered, likelihood)) return null;
    const objective = -value - filtered.residuals.length * Math.log(scale);
    return { fit: { parameters, objective, status }, filtered, scale };
  }

  function keepPrevious(status: string): Estimated | null {
    return start && previous && accept(start, likelihood.objective(start, null), previous.parameters, status);
  }

  const kept = refit || !previous ? null : keepPrevious(previous.status);
  if (kept) return kept;
  const { x, value, converged } = start
    ? searchWarm(specification, likelihood, start, day)
    : searchCold(specification, likelihood);
  const why = converged ? 'implausible volatility' : 'no convergence';
  const result =
    (converged ? accept(x, value, toParameters(specification, x, scale), 'ok') : null) ??
    keepPrevious(fallbackStatus('previous parameters', why));
  if (!result) throw new FitFailure(why);
  return result;
}
