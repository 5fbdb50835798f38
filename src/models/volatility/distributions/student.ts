import { studentQuantile } from '../../../math/distributions.js';
import { Jet } from '../../../math/jet.js';
import type { Random } from '../../../math/random.js';
import type { Partials } from '../likelihood/chain-rule.js';
import { blank, type Series } from '../likelihood/series.js';
import type { Parameter } from '../parameter.js';
import type { Distribution, Penalties } from './distribution.js';

/** The likelihood is far closer to a parabola in 1/ν than in ν. */
const NU: Parameter = { name: 'nu', lower: 1 / 500, upper: 1 / 2.05, reciprocal: true };
const XI: Parameter = { name: 'xi', lower: 0.1, upper: 10 };

/** The constants of the Fernández–Steel skew t as Lambert and Laurent standardise it, as functions of 1/ν and ξ. */
function constantsOf([inverseNu, skew = 1]: readonly number[]): Record<
  'nu' | 'xi' | 'peak' | 'mean' | 'deviation',
  Jet
> {
  const nu = new Jet(inverseNu, 1).inverse();
  const xi = new Jet(skew, 0, 1);
  const gammas = nu.plus(1).times(0.5).logGamma().minus(nu.times(0.5).logGamma());
  // The unit-variance t density at zero, and its mean absolute value.
  const peak = gammas.exp().times(nu.plus(-2).times(Math.PI).sqrt().inverse());
  const absolute = peak.times(nu.plus(-2)).times(nu.plus(-1).inverse()).times(2);
  const gap = xi.minus(xi.inverse());
  const mean = absolute.times(gap);
  return { nu, xi, peak, mean, deviation: gap.times(gap).plus(1).minus(mean.times(mean)).sqrt() };
}

/** One side of the mode, where the penalty is c + k·ln(1 + w²) with w = slope·z + offset. */
interface Half {
  readonly slope: Jet;
  readonly offset: Jet;
}

/** A name's letters are the variables of differentiation: z, a for 1/ν and b for ξ. */
function partials(values: Series, logs: Series, c: Jet, k: Jet, mode: number, halves: readonly Half[]): Partials {
  const [z, a, b, zz, az, aa, bz, ab, bb] = Array.from({ length: 9 }, blank);
  for (let t = 0; t < values.length; t++) {
    const value = values[t];
    const { slope, offset } = halves[+(value >= mode)];
    const w = slope.value * value + offset.value;
    const wa = slope.a * value + offset.a;
    const wb = slope.b * value + offset.b;
    const damper = 1 / (1 + w * w);
    // The derivative of ln(1 + w²), then k times it and k times the second derivative.
    const rise = 2 * w * damper;
    const first = k.value * rise;
    const second = k.value * (2 * damper - rise * rise);
    z[t] = first * slope.value;
    a[t] = c.a + k.a * logs[t] + first * wa;
    b[t] = c.b + first * wb;
    zz[t] = second * slope.value * slope.value;
    az[t] = (k.a * rise + second * wa) * slope.value + first * slope.a;
    bz[t] = second * wb * slope.value + first * slope.b;
    aa[t] = c.aa + k.aa * logs[t] + (2 * k.a * rise + second * wa) * wa + first * (slope.aa * value + offset.aa);
    ab[t] = c.ab + (k.a * rise + second * wa) * wb + first * (slope.ab * value + offset.ab);
    bb[t] = c.bb + second * wb * wb + first * (slope.bb * value + offset.bb);
  }
  return { first: [z, a, b], second: [[zz], [az, aa], [bz, ab, bb]] };
}

function penalties(z: Series, shape: readonly number[]): Penalties {
  const { nu, xi, peak, mean, deviation } = constantsOf(shape);
  const c = xi.plus(xi.inverse()).log().minus(peak.times(deviation).times(2).log());
  const k = nu.plus(1).times(0.5);
  const mode = -mean.value / deviation.value;
  const halves = [xi, xi.inverse()].map((stretch) => {
    const factor = stretch.times(nu.plus(-2).sqrt().inverse());
    return { slope: deviation.times(factor), offset: mean.times(factor) };
  });
  const logs = blank();
  let total = 0;
  for (let t = 0; t < z.length; t++) {
    const { slope, offset } = halves[+(z[t] >= mode)];
    const w = slope.value * z[t] + offset.value;
    total += logs[t] = Math.log(1 + w * w);
  }
  return { total: z.length * c.value + k.value * total, partials: () => partials(z, logs, c, k, mode, halves) };
}

function sampler(shape: readonly number[], random: Random): () => number {
  const { nu, xi, mean, deviation } = constantsOf(shape);
  const shareBelowMode = 1 / (1 + xi.value * xi.value);
  return () => {
    // Bailey (1994), scaled to unit variance.
    const radius = Math.sqrt((nu.value - 2) * Math.expm1((-2 / nu.value) * Math.log(random.uniform())));
    const size = radius * Math.cos((Math.PI / 2) * random.uniform());
    return ((random.uniform() < shareBelowMode ? -size / xi.value : size * xi.value) - mean.value) / deviation.value;
  };
}

/** The p-quantile of z, and the mean of z below it. */
export function studentLowerTail(shape: readonly number[]): (p: number) => { quantile: number; meanBelow: number } {
  const constants = constantsOf(shape);
  const [nu, xi, peak, mean, deviation] = [
    constants.nu,
    constants.xi,
    constants.peak,
    constants.mean,
    constants.deviation,
  ].map(({ value }) => value);
  const shareBelowMode = 1 / (1 + xi * xi);
  return (p) => {
    // The quantile cuts a tail off one half. That half is a unit-variance t, stretched and weighted.
    const left = p < shareBelowMode;
    const stretch = left ? -1 / xi : xi;
    const weight = 2 * (left ? shareBelowMode : 1 - shareBelowMode);
    const cut = -studentQuantile((left ? p : 1 - p) / weight, nu) * Math.sqrt((nu - 2) / nu);
    const beyondCut = ((peak * (nu - 2)) / (nu - 1)) * Math.exp(((1 - nu) / 2) * Math.log1p((cut * cut) / (nu - 2)));
    const partial = left ? weight * stretch * beyondCut : mean - weight * stretch * beyondCut;
    return { quantile: (stretch * cut - mean) / deviation, meanBelow: (partial / p - mean) / deviation };
  };
}

/** Student's t is the skew t at ξ = 1. */
export const student: Distribution = { name: 't', parameters: [NU], start: [1 / 7], penalties, sampler };
export const skewStudent: Distribution = { name: 'skewt', parameters: [NU, XI], start: [1 / 7, 1], penalties, sampler };
