// The DCC correlation likelihood summed over each member and the one before it, with its slopes by a and b. The caller,
// which describes the arguments, is src/models/portfolio/correlation-likelihood.ts.
//
// The lanes of a vector are two halves of the list of members, which are run through the days side by side. A member's
// own recursion runs once and serves both its pairs.

/** A pair this close to collinear says nothing about a and b. */
const MOST_CORRELATION = 0.99995;
/** 1 − ρ² is at least 2⁻⁵³, so a product of this many cannot underflow. */
const PAIRS_PER_RESCALING: usize = 16;

let k: usize = 0;
/** Bytes in a member's series, and in each series of results. */
let stride: usize = 0;
let days: usize = 0;

// The workspace holds these vectors for each day. The first four are of the member before.
const SHOCK: usize = 0;
/** 1/√Qᵢᵢ, and the slopes of ½ ln Qᵢᵢ by a and b. */
const SCALE: usize = 16;
const HALF_A: usize = 32;
const HALF_B: usize = 48;
/** The sums over the pairs so far, as in the results. */
const DETERMINANT: usize = 64;
const EXPONENT: usize = 80;
const DISTANCE: usize = 96;
const BY_A: usize = 112;
const BY_B: usize = 128;
const DAY: usize = 144;

/** Lays out the workspace from `work`, and returns where it ends. */
export function prepare(members: usize, length: usize, work: usize): usize {
  k = members;
  stride = 8 * length;
  days = work;
  return work + DAY * length;
}

@inline
function plus(sum: v128, x: v128, y: v128): v128 {
  return f64x2.add(sum, f64x2.mul(x, y));
}

/**
 * Runs the series at `low` and `high`, and adds their pairs in the lanes where `paired` is all ones. Each of Qᵢᵢ and
 * Qᵢⱼ is its target plus a times its slope by a: va and vb are the slopes of Qᵢᵢ, and ca and cb those of Qᵢⱼ.
 */
@inline
function run(low: usize, high: usize, target: v128, paired: v128, a: v128, b: v128, withSlopes: bool): void {
  const one = f64x2.splat(1);
  let va = f64x2.splat(0);
  let vb = va;
  let ca = va;
  let cb = va;
  for (let t: usize = 0, day = days; t < stride; t += 8, day += DAY) {
    const x = v128.load(day, SHOCK);
    const y = v128.load64_lane(high + t, v128.load64_zero(low + t), 1);
    const xy = f64x2.mul(x, y);
    const yy = f64x2.mul(y, y);
    const v = f64x2.mul(a, va);
    const c = f64x2.mul(a, ca);
    const inverse = f64x2.div(one, f64x2.add(one, v));
    const scale = f64x2.sqrt(inverse);
    // With ρ = 0 a pair adds nothing.
    const both = v128.and(f64x2.mul(scale, v128.load(day, SCALE)), paired);
    const rho = f64x2.mul(f64x2.add(target, c), both);
    const rest = f64x2.pmax(f64x2.splat(0), f64x2.sub(one, f64x2.mul(rho, rho)));
    const precision = f64x2.div(one, rest);
    const squares = plus(yy, x, x);
    const distance = f64x2.mul(f64x2.sub(squares, f64x2.mul(f64x2.add(rho, rho), xy)), precision);
    v128.store(day, f64x2.mul(v128.load(day, DETERMINANT), rest), DETERMINANT);
    v128.store(day, f64x2.add(v128.load(day, DISTANCE), f64x2.sub(distance, squares)), DISTANCE);
    v128.store(day, y, SHOCK);
    v128.store(day, scale, SCALE);
    if (withSlopes) {
      const half = f64x2.mul(inverse, f64x2.splat(0.5));
      const halfA = f64x2.mul(va, half);
      const halfB = f64x2.mul(vb, half);
      const byRho = f64x2.mul(f64x2.sub(f64x2.mul(rho, f64x2.sub(distance, one)), xy), precision);
      const rhoA = f64x2.sub(f64x2.mul(ca, both), f64x2.mul(rho, f64x2.add(halfA, v128.load(day, HALF_A))));
      const rhoB = f64x2.sub(f64x2.mul(cb, both), f64x2.mul(rho, f64x2.add(halfB, v128.load(day, HALF_B))));
      v128.store(day, plus(v128.load(day, BY_A), byRho, rhoA), BY_A);
      v128.store(day, plus(v128.load(day, BY_B), byRho, rhoB), BY_B);
      v128.store(day, halfA, HALF_A);
      v128.store(day, halfB, HALF_B);
      vb = plus(v, b, vb);
      cb = plus(c, b, cb);
    }
    va = plus(f64x2.sub(yy, one), b, va);
    ca = plus(f64x2.sub(xy, target), b, ca);
  }
}

/** Moves each determinant's binary exponent into its own sum. Zero stays zero. */
function rescale(): void {
  for (let t: usize = 0, day = days; t < stride; t += 8, day += DAY) {
    const bits = v128.load(day, DETERMINANT);
    const exponent = i64x2.sub(i64x2.shr_u(bits, 52), i64x2.splat(1023));
    const mantissa = i64x2.sub(bits, i64x2.shl(exponent, 52));
    v128.store(day, v128.and(mantissa, f64x2.gt(bits, f64x2.splat(0))), DETERMINANT);
    v128.store(day, i64x2.add(v128.load(day, EXPONENT), exponent), EXPONENT);
  }
}

@inline
function sumOfLanes(at: usize): f64 {
  return load<f64>(at) + load<f64>(at, 8);
}

export function evaluate(z: usize, targets: usize, results: usize, a: f64, b: f64, withSlopes: bool): void {
  memory.fill(days, 0, (stride / 8) * DAY);
  for (let t: usize = 0, day = days; t < stride; t += 8, day += DAY) v128.store(day, f64x2.splat(1), DETERMINANT);
  // The middle member ends the first half and starts the second. A lane with no pair gets the target 1.
  const middle = k / 2;
  for (let i: usize = 0; i <= middle; i++) {
    const other = min(middle + i, k - 1);
    const first = i > 0 ? load<f64>(targets + 8 * i) : 1;
    const second = i > 0 && middle + i < k ? load<f64>(targets + 8 * other) : 1;
    const target = f64x2(first, second);
    const paired = f64x2.lt(f64x2.abs(target), f64x2.splat(MOST_CORRELATION));
    if (withSlopes) run(z + i * stride, z + other * stride, target, paired, f64x2.splat(a), f64x2.splat(b), true);
    else run(z + i * stride, z + other * stride, target, paired, f64x2.splat(a), f64x2.splat(b), false);
    if (i % PAIRS_PER_RESCALING == 0 || i == middle) rescale();
  }
  for (let out = results, day = days; out < results + stride; out += 8, day += DAY) {
    store<f64>(out, load<f64>(day, DETERMINANT) * load<f64>(day, DETERMINANT + 8));
    store<f64>(out + stride, <f64>(load<i64>(day, EXPONENT) + load<i64>(day, EXPONENT + 8)));
    store<f64>(out + 2 * stride, sumOfLanes(day + DISTANCE));
    store<f64>(out + 3 * stride, sumOfLanes(day + BY_A));
    store<f64>(out + 4 * stride, sumOfLanes(day + BY_B));
  }
}
