import type { Explanation, Fit, FitSlot, Status } from '../model.js';

export type TailName = 'normal' | 'fhs' | 'evt';

/** The loss's quantile and shortfall by target, in new arrays. An undefined shortfall is NaN. */
export interface TailRisk {
  readonly quantile: Float64Array;
  readonly shortfall: Float64Array;
  readonly status: readonly Status[];
  /** One for each of the tail's slots. */
  readonly fits: readonly Fit[];
}

/** Turns a sample of returns or standardised residuals, signed as returns are, into tail figures. */
export interface Tail {
  readonly slots: readonly FitSlot[];
  /** Never throws. With `held`, the fits of an earlier day are used in place of new ones. */
  risk(sample: Float64Array, held?: readonly Fit[]): TailRisk;
  explain(sample: Float64Array): Explanation['fits'];
}
