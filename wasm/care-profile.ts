// CARE's objective for the indirect GARCH form at four values of b₃ at once, one to a lane, in single precision.
// The caller is src/models/quantile/persistence-profile.ts, and the notation is that of care-pass.ts.
// With b₃ fixed, h is linear in b₁ and b₂, so days set aside once can be revalued without the recursion.

/** A day set aside: r, h, u, v. */
const RECORD_BYTES: usize = 64;

/** sum + xy. */
function plus(sum: v128, x: v128, y: v128): v128 {
  return f32x4.add(sum, f32x4.mul(x, y));
}

/**
 * Reads the vectors b₁, b₂ and b₃ from `theta`. Writes three: the sum over all days and its slopes in b₁ and b₂.
 * Sets aside each day with a z below `cutoff` in some lane, and returns how many. `returns` are singles.
 */
export function sumAll(
  returns: usize,
  length: i32,
  first: f32,
  theta: usize,
  cutoff: f32,
  records: usize,
  sums: usize,
): i32 {
  const b1 = v128.load(theta);
  const b2 = v128.load(theta, 16);
  const b3 = v128.load(theta, 32);
  const one = f32x4.splat(1);
  const limit = f32x4.splat(cutoff);
  const end = returns + <usize>length * 4;
  let record = records;
  let h = f32x4.splat(first * first);
  let u = f32x4.splat(0);
  let v = u;
  let total = u;
  let byU = u;
  let byV = u;
  for (let day = returns; day < end; day += 4) {
    const r = v128.load32_splat(day);
    const root = f32x4.sqrt(h);
    const z = f32x4.div(r, root);
    if (v128.any_true(f32x4.lt(z, limit))) {
      v128.store(record, r);
      v128.store(record, h, 16);
      v128.store(record, u, 32);
      v128.store(record, v, 48);
      record += RECORD_BYTES;
    }
    const residual = f32x4.add(r, root);
    const slope = f32x4.add(one, z);
    total = plus(total, residual, residual);
    byU = plus(byU, slope, u);
    byV = plus(byV, slope, v);
    const shock = f32x4.mul(r, r);
    h = plus(plus(b1, b2, shock), b3, h);
    u = plus(one, b3, u);
    v = plus(shock, b3, v);
  }
  v128.store(sums, total);
  v128.store(sums, byU, 16);
  v128.store(sums, byV, 32);
  return <i32>((record - records) / RECORD_BYTES);
}

/**
 * Reads how far b₁ and b₂ have moved since `sumAll`. Writes six vectors: the sum over the hits among the days set
 * aside, its slopes in b₁ and b₂, and its Hessian's lower triangle.
 */
export function sumHits(records: usize, count: i32, moves: usize, sums: usize): void {
  const move1 = v128.load(moves);
  const move2 = v128.load(moves, 16);
  const zero = f32x4.splat(0);
  const end = records + RECORD_BYTES * <usize>count;
  let total = zero;
  let byU = zero;
  let byV = zero;
  let uu = zero;
  let vu = zero;
  let vv = zero;
  for (let record = records; record < end; record += RECORD_BYTES) {
    const r = v128.load(record);
    const u = v128.load(record, 32);
    const v = v128.load(record, 48);
    const h = plus(plus(v128.load(record, 16), move1, u), move2, v);
    const root = f32x4.sqrt(f32x4.pmax(h, f32x4.splat(1e-6)));
    const inverse = f32x4.div(f32x4.splat(1), root);
    const hit = f32x4.lt(f32x4.add(r, root), zero);
    const residual = v128.and(hit, f32x4.add(r, root));
    const slope = f32x4.mul(residual, inverse);
    const cube = f32x4.mul(inverse, f32x4.mul(inverse, inverse));
    const curvature = v128.and(hit, f32x4.mul(f32x4.mul(f32x4.splat(-0.5), r), cube));
    const curvedV = f32x4.mul(curvature, v);
    total = plus(total, residual, residual);
    byU = plus(byU, slope, u);
    byV = plus(byV, slope, v);
    uu = plus(uu, f32x4.mul(curvature, u), u);
    vu = plus(vu, curvedV, u);
    vv = plus(vv, curvedV, v);
  }
  v128.store(sums, total);
  v128.store(sums, byU, 16);
  v128.store(sums, byV, 32);
  v128.store(sums, uu, 48);
  v128.store(sums, vu, 64);
  v128.store(sums, vv, 80);
}
