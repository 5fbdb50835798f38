import { studentQuantile } from '../../../math/distributions.js';
import { Jet } from '../../../math/jet.js';
import type { Random } from '../../../math/random.js';
import type { Partials } from '../likelihood/chain-rule.js';
import { blank, blanks, logarithm, type Series, sum } from '../likelihood/series.js';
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

// On each side of the mode the penalty is c + k·ln(1 + w²), with w = slope·z + offset. `lines` holds the jets of the
// slope and the offset below the mode, then above it, so that a loop picks its side by an index and not by a branch.
const VALUE = 0;
const A = 1;
const B = 2;
const AA = 3;
const AB = 4;
const BB = 5;
const OFFSET = 6;
const SIDE = 12;

function flattened(...jets: Jet[]): Float64Array {
  const entries = new Float64Array(OFFSET * jets.length);
  jets.forEach(({ value, a, b, aa, ab, bb }, i) => entries.set([value, a, b, aa, ab, bb], OFFSET * i));
  return entries;
}

/** A name's letters are the variables of differentiation: z, a for 1/ν and b for ξ. */
function partials(values: Series, logs: Series, constants: Float64Array, mode: number, lines: Float64Array): Partials {
  const [z, a, b, zz, az, aa, bz, ab, bb] = blanks(9);
  const [, ca, cb, caa, cab, cbb, k, ka, , kaa] = constants;
  for (let t = 0; t < values.length; t++) {
    const value = values[t];
    const slope = SIDE * +(value >= mode);
    const offset = slope + OFFSET;
    const wz = lines[slope + VALUE];
    const w = wz * value + lines[offset + VALUE];
    const wa = lines[slope + A] * value + lines[offset + A];
    const wb = lines[slope + B] * value + lines[offset + B];
    const damper = 1 / (1 + w * w);
    // The derivative of ln(1 + w²), then k times it, k times the second derivative, and the derivative of `first` by a.
    const rise = 2 * w * damper;
    const first = k * rise;
    const second = k * (2 * damper - rise * rise);
    const firstByA = ka * rise + second * wa;
    z[t] = first * wz;
    a[t] = ca + ka * logs[t] + first * wa;
    b[t] = cb + first * wb;
    zz[t] = second * wz * wz;
    az[t] = firstByA * wz + first * lines[slope + A];
    bz[t] = second * wb * wz + first * lines[slope + B];
    aa[t] =
      caa + kaa * logs[t] + (ka * rise + firstByA) * wa + first * (lines[slope + AA] * value + lines[offset + AA]);
    ab[t] = cab + firstByA * wb + first * (lines[slope + AB] * value + lines[offset + AB]);
    bb[t] = cbb + second * wb * wb + first * (lines[slope + BB] * value + lines[offset + BB]);
  }
  return { first: [z, a, b], second: [[zz], [az, aa], [bz, ab, bb]] };
}

/** 1 + w². */
function bases(z: Series, mode: number, lines: Float64Array): Series {
  const out = blank();
  for (let t = 0; t < z.length; t++) {
    const slope = SIDE * +(z[t] >= mode);
    const w = lines[slope] * z[t] + lines[slope + OFFSET];
    out[t] = 1 + w * w;
  }
  return out;
}

function penalties(z: Series, shape: readonly number[]): Penalties {
  const { nu, xi, peak, mean, deviation } = constantsOf(shape);
  const c = xi.plus(xi.inverse()).log().minus(peak.times(deviation).times(2).log());
  const k = nu.plus(1).times(0.5);
  const mode = -mean.value / deviation.value;
  const unit = nu.plus(-2).sqrt().inverse();
  const [below, above] = [xi.times(unit), xi.inverse().times(unit)];
  const lines = flattened(deviation.times(below), mean.times(below), deviation.times(above), mean.times(above));
  const logs = logarithm(bases(z, mode, lines));
  return {
    total: z.length * c.value + k.value * sum(logs),
    partials: () => partials(z, logs, flattened(c, k), mode, lines),
  };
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
