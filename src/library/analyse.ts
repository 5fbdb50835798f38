import { type Description, describeReturns } from '../statistics/describe-returns.js';
import { type ExtremesAnalysis, analyseExtremes } from '../statistics/extremes/analyse-extremes.js';
import { type FittedModel, fitModel } from '../statistics/fit-model.js';
import { windowOf } from '../statistics/sample.js';
import { type Returns, sampleOf } from './returns.js';
import { type Settings, checked } from './settings.js';

/** One fit to all of the returns: estimates, standard errors, diagnostics, coverage and the next day's risk. */
export function fit(
  model: string,
  returns: Returns,
  settings: Omit<Settings, 'window' | 'refitEvery'> = {},
): FittedModel {
  return fitModel(model, sampleOf(returns), checked(settings));
}

/** Moments, and the tests of normality, autocorrelation and ARCH effects. */
export function describe(returns: Returns): Description {
  return describeReturns(windowOf(sampleOf(returns)).returns);
}

/** Block maxima and peaks over threshold, with return levels and threshold diagnostics. */
export function extremes(
  returns: Returns,
  settings: Pick<Settings, 'sides' | 'levels' | 'block' | 'threshold' | 'tailShare'> = {},
): ExtremesAnalysis {
  return analyseExtremes(sampleOf(returns), checked(settings));
}
