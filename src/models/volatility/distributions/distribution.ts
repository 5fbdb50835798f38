import type { Random } from '../../../math/random.js';
import type { Partials } from '../likelihood/chain-rule.js';
import type { Series } from '../likelihood/series.js';
import type { Parameter } from '../parameter.js';

export interface Penalties {
  readonly total: number;
  /** With respect to z, then the shape. */
  partials(): Partials;
}

/** The law of the standardised error z, with mean 0 and variance 1. A shape is given as the search holds it. */
export interface Distribution {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly start: readonly number[];
  /** Minus the log-density of each z. */
  penalties(z: Series, shape: readonly number[]): Penalties;
  sampler(shape: readonly number[], random: Random): () => number;
}
