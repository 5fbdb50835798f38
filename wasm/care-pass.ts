// CARE's objective and its derivatives for the indirect GARCH form, two days at a time.
// The caller is src/models/quantile/simd-surface.ts.
//
// h = f² follows h′ = b₁ + b₂r² + b₃h. Its derivatives by b₁, b₂ and b₃ are u, v and w, and theirs by b₃ are
// u₃, v₃ and w₃; the other second derivatives are zero. With z = r/√h, a day's squared residual (r + √h)² has
// slope 1 + z and curvature −z/2h in h. The objective is τ times the sum over all days plus 1 − 2τ times the sum
// over the hits, the days with z < −1. Hits are few, so `sumAll` sets them aside and `sumHits` finishes them.

/** A pair of days set aside: r, √h, u, v, w, u₃, v₃, w₃. */
const RECORD_BYTES: usize = 128;

function add(x: v128, y: v128): v128 {
  return f64x2.add(x, y);
}

function mul(x: v128, y: v128): v128 {
  return f64x2.mul(x, y);
}

/** sum + xy, rounded twice, as on every processor. */
function plus(sum: v128, x: v128, y: v128): v128 {
  return f64x2.add(sum, f64x2.mul(x, y));
}

function put(sums: usize, index: usize, lanes: v128): void {
  store<f64>(sums + 8 * index, f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1));
}

/**
 * Writes eight numbers: the sum over all days, its gradient, Σ(1 + z)(u₃, v₃, w₃), and h for the day after the last.
 * Sets aside each pair of days with a z below `cutoff`, and returns how many pairs. `returns` needs one spare entry.
 */
export function sumAll(
  returns: usize,
  length: i32,
  first: f64,
  b1: f64,
  b2: f64,
  b3: f64,
  cutoff: f64,
  records: usize,
  sums: usize,
): i32 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const end = returns + <usize>length * 8;
  const r0 = load<f64>(returns);
  const r1 = load<f64>(returns, 8);
  const h0 = first * first;
  const h1 = b1 + b2 * r0 * r0 + b3 * h0;
  let record = records;
  let total = zero;

  let h = f64x2(h0, h1);
  let u = f64x2(0, 1);
  let v = f64x2(0, r0 * r0);
  let w = f64x2(0, h0);
  let u3 = zero;
  let v3 = zero;
  let w3 = zero;
  if (length % 2 == 1) {
    // The first day has no derivatives, so it can stand alone, beside a day that is never a hit.
    memory.fill(record, 0, RECORD_BYTES);
    v128.store(record, f64x2(r0, 1e30));
    v128.store(record, f64x2(Math.abs(first), 1), 16);
    record += RECORD_BYTES;
    total = f64x2((r0 + Math.abs(first)) * (r0 + Math.abs(first)), 0);
    returns += 8;
    h = f64x2(h1, b1 + b2 * r1 * r1 + b3 * h1);
    u = f64x2(1, 1 + b3);
    v = f64x2(r0 * r0, r1 * r1 + b3 * r0 * r0);
    w = f64x2(h0, h1 + b3 * h0);
    u3 = f64x2(0, 1);
    v3 = f64x2(0, r0 * r0);
    w3 = f64x2(0, 2 * h0);
  }

  const B1 = f64x2.splat(b1);
  const B2 = f64x2.splat(b2);
  const B3 = f64x2.splat(b3);
  const twice = f64x2.splat(2 * b3);
  const squared = f64x2.splat(b3 * b3);
  const onePlus = f64x2.splat(1 + b3);
  const constant = f64x2.splat(b1 * (1 + b3));
  const limit = f64x2.splat(cutoff);
  let byU = zero;
  let byV = zero;
  let byW = zero;
  let byU3 = zero;
  let byV3 = zero;
  let byW3 = zero;
  for (let day = returns; day < end; day += 16) {
    const r = v128.load(day);
    const root = f64x2.sqrt(h);
    const z = f64x2.div(r, root);
    if (v128.any_true(f64x2.lt(z, limit))) {
      v128.store(record, r);
      v128.store(record, root, 16);
      v128.store(record, u, 32);
      v128.store(record, v, 48);
      v128.store(record, w, 64);
      v128.store(record, u3, 80);
      v128.store(record, v3, 96);
      v128.store(record, w3, 112);
      record += RECORD_BYTES;
    }
    const residual = add(r, root);
    const slope = add(one, z);
    total = plus(total, residual, residual);
    byU = plus(byU, slope, u);
    byV = plus(byV, slope, v);
    byW = plus(byW, slope, w);
    byU3 = plus(byU3, slope, u3);
    byV3 = plus(byV3, slope, v3);
    byW3 = plus(byW3, slope, w3);

    // Two days on: h″ = b₁(1 + b₃) + b₂(r′² + b₃r²) + b₃²h, and its derivatives.
    const following = v128.load(day, 8);
    const shock = mul(r, r);
    const shocks = plus(mul(following, following), B3, shock);
    w3 = plus(plus(add(h, h), twice, add(w, w)), squared, w3);
    v3 = plus(plus(shock, twice, v), squared, v3);
    u3 = plus(plus(one, twice, u), squared, u3);
    w = plus(plus(plus(B1, B2, shock), twice, h), squared, w);
    v = plus(shocks, squared, v);
    u = plus(onePlus, squared, u);
    h = plus(plus(constant, B2, shocks), squared, h);
  }
  put(sums, 0, total);
  put(sums, 1, byU);
  put(sums, 2, byV);
  put(sums, 3, byW);
  put(sums, 4, byU3);
  put(sums, 5, byV3);
  put(sums, 6, byW3);
  store<f64>(sums, f64x2.extract_lane(h, 0), 56);
  return <i32>((record - records) / RECORD_BYTES);
}

/**
 * Writes ten numbers: the sum over the hits, its gradient, and its Hessian's lower triangle by rows.
 * Writes −z of every day set aside to both `depths` and `copy`.
 */
export function sumHits(records: usize, pairs: i32, depths: usize, copy: usize, sums: usize): void {
  const zero = f64x2.splat(0);
  let total = zero;
  let byU = zero;
  let byV = zero;
  let byW = zero;
  let uu = zero;
  let vu = zero;
  let vv = zero;
  let wu = zero;
  let wv = zero;
  let ww = zero;
  for (let pair: usize = 0; pair < <usize>pairs; pair++) {
    const record = records + pair * RECORD_BYTES;
    const r = v128.load(record);
    const root = v128.load(record, 16);
    const u = v128.load(record, 32);
    const v = v128.load(record, 48);
    const w = v128.load(record, 64);
    const inverse = f64x2.div(f64x2.splat(1), root);
    const depth = f64x2.neg(mul(r, inverse));
    v128.store(depths + 16 * pair, depth);
    v128.store(copy + 16 * pair, depth);

    const hit = f64x2.lt(add(r, root), zero);
    const residual = v128.and(hit, add(r, root));
    const slope = mul(residual, inverse);
    const curvature = v128.and(hit, mul(mul(f64x2.splat(0.5), depth), mul(inverse, inverse)));
    const curvedW = mul(curvature, w);
    total = plus(total, residual, residual);
    byU = plus(byU, slope, u);
    byV = plus(byV, slope, v);
    byW = plus(byW, slope, w);
    uu = plus(uu, mul(curvature, u), u);
    vu = plus(vu, mul(curvature, v), u);
    vv = plus(vv, mul(curvature, v), v);
    wu = plus(plus(wu, curvedW, u), slope, v128.load(record, 80));
    wv = plus(plus(wv, curvedW, v), slope, v128.load(record, 96));
    ww = plus(plus(ww, curvedW, w), slope, v128.load(record, 112));
  }
  put(sums, 0, total);
  put(sums, 1, byU);
  put(sums, 2, byV);
  put(sums, 3, byW);
  put(sums, 4, uu);
  put(sums, 5, vu);
  put(sums, 6, vv);
  put(sums, 7, wu);
  put(sums, 8, wv);
  put(sums, 9, ww);
}
