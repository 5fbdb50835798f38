import { type Explanation, FitFailure, type ParameterEstimate } from '../../models/model.js';
import { DEFAULT_OPTIONS } from '../../models/options.js';
import { paretoQuantile } from '../../models/tails/pareto.js';
import { paretoTail, whyNoPareto } from '../../models/tails/pareto-tail.js';
import { explainGev, fitGev } from '../../models/unconditional/fit-gev.js';
import { gevReturnLevel } from '../../models/unconditional/gev.js';
import { deltaMethod, type Interval, interval } from './interval.js';

export interface TailFit {
  /** The maxima or the excesses that were fitted. */
  readonly values: Float64Array;
  readonly observations: number;
  /** `location` (or `threshold`), `scale` and `shape`. */
  readonly parameters: Readonly<Record<string, number>>;
  readonly estimates: readonly ParameterEstimate[];
  readonly logLikelihood: number;
  /** The loss exceeded once in this many blocks (for maxima) or days (for excesses). */
  returnLevel(period: number): Interval;
}

/** In place of a fit that the data cannot give. */
export interface NoFit {
  readonly reason: string;
}

function tailFit(values: Float64Array, fit: Explanation['fits'][number], returnLevel: TailFit['returnLevel']): TailFit {
  const { observations, parameters: estimates, objective: logLikelihood } = fit;
  const parameters = Object.fromEntries(estimates.map(({ name, value }) => [name, value]));
  return { values, observations, parameters, estimates, logLikelihood, returnLevel };
}

export function fitMaxima(maxima: Float64Array): TailFit | NoFit {
  try {
    const fit = fitGev(maxima);
    const errorOf = deltaMethod('maxima', maxima, fit.parameters);
    const returnLevel = (blocks: number): Interval => {
      const level = ([location, scale, shape]: readonly number[]): number =>
        gevReturnLevel({ location, scale, shape }, blocks);
      return interval(level(fit.parameters), errorOf(level));
    };
    return tailFit(maxima, explainGev(maxima, fit), returnLevel);
  } catch (error) {
    if (error instanceof FitFailure) return { reason: error.message };
    throw error;
  }
}

export function excessesOver(losses: Float64Array, threshold: number): Float64Array {
  return losses.filter((loss) => loss > threshold).map((loss) => loss - threshold);
}

export function fitPeaks(losses: Float64Array, threshold: number): TailFit | NoFit {
  const excesses = excessesOver(losses, threshold);
  const [fit] = paretoTail({ ...DEFAULT_OPTIONS, sides: ['short'], threshold }).explain(losses);
  if (Number.isNaN(fit.objective)) return { reason: whyNoPareto(excesses.length) };
  const point = fit.parameters.map(({ value }) => value).with(0, 0);
  const errorOf = deltaMethod('excesses', excesses, point);
  const share = excesses.length / losses.length;
  const returnLevel = (days: number): Interval => {
    if (share * days <= 1) return interval(NaN, NaN);
    const level = ([, scale, shape]: readonly number[]): number =>
      paretoQuantile({ threshold, scale, shape }, share, 1 / days);
    // The share beyond the threshold is itself an estimate, binomial and independent of the others.
    const fromShare = point[1] * (share * days) ** point[2] * Math.sqrt((1 - share) / excesses.length);
    return interval(level(point), Math.hypot(errorOf(level), fromShare));
  };
  return tailFit(excesses, fit, returnLevel);
}
