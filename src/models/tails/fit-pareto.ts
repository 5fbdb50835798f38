export interface ParetoFit {
  readonly scale: number;
  readonly shape: number;
  readonly logLikelihood: number;
}

/** The likelihood is unbounded below ξ = −1. Just above, the distribution is uniform up to the largest excess. */
const LOWEST_SHAPE = -1 + 1e-6;
/** A shape above this comes from excesses that are all but tied with the threshold, not from a tail. */
const HIGHEST_SHAPE = 5;
const MAX_STEPS = 100;
const TOLERANCE = 1e-6;
/** Below this |t·y| the closed forms cancel, and a power series takes over. */
const SERIES_BELOW = 0.01;
const SERIES_TERMS = 10;

/** The best scale for a given t = ξ/β, β(t) = mean ln(1 + ty)/t, then its first and second derivatives. */
const profile = new Float64Array(3);

function profileBySeries(y: Float64Array, k: number, t: number): void {
  profile.fill(0);
  for (let i = 0; i < k; i++) {
    // Horner's rule, with two derivatives, on ln(1 + x)/x = Σ (−x)ʲ/(j + 1).
    const x = -t * y[i];
    let value = 0;
    let first = 0;
    let second = 0;
    for (let j = SERIES_TERMS; j > 0; j--) {
      second = second * x + 2 * first;
      first = first * x + value;
      value = value * x + 1 / j;
    }
    profile[0] += (y[i] * value) / k;
    profile[1] -= (y[i] * y[i] * first) / k;
    profile[2] += (y[i] * y[i] * y[i] * second) / k;
  }
}

/** The terms 1 + ty are multiplied together, so that one logarithm serves them all. */
function profileByProduct(y: Float64Array, k: number, t: number): void {
  let logSum = 0;
  let product = 1;
  let ratios = 0;
  let squares = 0;
  for (let i = 0; i < k; i++) {
    const term = 1 + t * y[i];
    const ratio = y[i] / term;
    ratios += ratio;
    squares += ratio * ratio;
    product *= term;
    if (product > 1e200 || product < 1e-200) {
      logSum += Math.log(product);
      product = 1;
    }
  }
  profile[0] = (logSum + Math.log(product)) / (k * t);
  profile[1] = (ratios / k - profile[0]) / t;
  profile[2] = (-squares / k - 2 * profile[1]) / t;
}

/**
 * Minimises ln β(t) + tβ(t), the negative profile log-likelihood per excess less one (Grimshaw 1993), by Newton steps
 * kept inside a bracket. The excesses have mean 1. The shape is −∞ or ∞ when the search leaves the admissible range.
 */
function searchProfile(y: Float64Array, k: number, largest: number, start: number): ParetoFit {
  let low = -1 / largest;
  let high = Infinity;
  let t = Math.max(start, 0.9 * low);
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    if (Math.abs(t) * largest < SERIES_BELOW) profileBySeries(y, k, t);
    else profileByProduct(y, k, t);
    const scale = profile[0];
    const relative = profile[1] / scale;
    const slope = relative + scale + t * profile[1];
    const curvature = profile[2] / scale - relative * relative + 2 * profile[1] + t * profile[2];
    const step = -slope / curvature;
    if (curvature > 0 && Math.abs(step) < TOLERANCE * (t + 1 / largest)) {
      const best = scale + step * profile[1];
      const shape = (t + step) * best;
      return { scale: best, shape, logLikelihood: -k * (Math.log(best) + shape + 1) };
    }
    if (slope > 0 && t * scale < LOWEST_SHAPE) break;
    if (slope < 0 && t * scale > HIGHEST_SHAPE) return { scale, shape: Infinity, logLikelihood: Infinity };
    if (slope > 0) high = t;
    else low = t;
    if (curvature > 0 && t + step > low && t + step < high) t += step;
    else t = high === Infinity ? t + 1 + Math.abs(t) : (low + high) / 2;
    if (t === low || t === high) break;
  }
  return { scale: NaN, shape: -Infinity, logLikelihood: -Infinity };
}

/**
 * The maximum-likelihood generalised Pareto, with ξ > −1, of the first `count` excesses, which must be positive and
 * are overwritten. Null when no plausible shape fits them.
 */
export function fitPareto(excesses: Float64Array, count: number): ParetoFit | null {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += excesses[i];
  const unit = sum / count;
  const perUnit = count / sum;
  if (!(unit > 0 && unit < Infinity && perUnit < Infinity)) return null;
  let squares = 0;
  let largest = 0;
  for (let i = 0; i < count; i++) {
    const y = (excesses[i] *= perUnit);
    squares += y * y;
    if (y > largest) largest = y;
  }
  // The method of moments gives t = (v − 1)/(v + 1) for excesses of mean 1 and variance v.
  const interior = searchProfile(excesses, count, largest, 1 - (2 * count) / squares);
  if (interior.shape > HIGHEST_SHAPE) return null;
  const uniform = -count * Math.log(largest);
  const { scale, shape, logLikelihood } =
    interior.shape > LOWEST_SHAPE && interior.logLikelihood >= uniform
      ? interior
      : { scale: largest, shape: LOWEST_SHAPE, logLikelihood: uniform };
  return { scale: scale * unit, shape, logLikelihood: logLikelihood - count * Math.log(unit) };
}
