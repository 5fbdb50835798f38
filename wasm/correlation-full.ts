// The correlation part of the DCC likelihood, with its slopes by a and b. The caller, which describes the arguments,
// is src/models/portfolio/correlation-likelihood.ts.
//
// Once Q's recursion has run, days are independent, so eight are factorised at once: every "entry" below is eight
// doubles, one a day. R's likelihood at z is Q's at x = z√Qᵢᵢ, less ½Σ ln Qᵢᵢ.

const ENTRY: usize = 64;
/** A matrix counts as singular when the other members leave less than this share of one's variance. */
const LEAST_PIVOT = 1e-10;

/** Writes (from − Σ pq)·scale, summed over `count` entries. Every step of the factorisation has this form. */
@inline
function reduce(into: usize, from: usize, p: usize, q: usize, count: usize, scale: usize): void {
  let s0 = v128.load(from);
  let s1 = v128.load(from, 16);
  let s2 = v128.load(from, 32);
  let s3 = v128.load(from, 48);
  for (const end = p + count * ENTRY; p < end; p += ENTRY, q += ENTRY) {
    s0 = f64x2.sub(s0, f64x2.mul(v128.load(p), v128.load(q)));
    s1 = f64x2.sub(s1, f64x2.mul(v128.load(p, 16), v128.load(q, 16)));
    s2 = f64x2.sub(s2, f64x2.mul(v128.load(p, 32), v128.load(q, 32)));
    s3 = f64x2.sub(s3, f64x2.mul(v128.load(p, 48), v128.load(q, 48)));
  }
  v128.store(into, f64x2.mul(s0, v128.load(scale)));
  v128.store(into, f64x2.mul(s1, v128.load(scale, 16)), 16);
  v128.store(into, f64x2.mul(s2, v128.load(scale, 32)), 32);
  v128.store(into, f64x2.mul(s3, v128.load(scale, 48)), 48);
}

@inline
function addProduct(into: usize, x: v128, y: v128): void {
  v128.store(into, f64x2.add(v128.load(into), f64x2.mul(x, y)));
}

let k: usize = 0;
/** Bytes in a member's series, and in each series of results. */
let stride: usize = 0;
/** k + 1 rows of k entries: L below the diagonal, L⁻¹ transposed on and above it, and L⁻¹x in the last row. */
let square: usize = 0;
/** For each packed cell: an entry of ∂Q/∂a, one of ∂Q/∂b, and one that carries both to the next eight days. */
let paths: usize = 0;
/** Rows of k entries. */
let diagonal: usize = 0;
let scaled: usize = 0;
let solved: usize = 0;
/** Single entries. */
let zero: usize = 0;
let one: usize = 0;
let spare: usize = 0;

@inline
function cell(i: usize, j: usize): usize {
  return square + (i * k + j) * ENTRY;
}

/** Lays out the workspace from `work`, and returns where it ends. */
export function prepare(members: usize, days: usize, work: usize): usize {
  k = members;
  stride = 8 * days;
  square = work;
  paths = cell(k + 1, 0);
  diagonal = paths + ((3 * k * (k + 1)) / 2) * ENTRY;
  scaled = diagonal + k * ENTRY;
  solved = scaled + k * ENTRY;
  zero = solved + k * ENTRY;
  one = zero + ENTRY;
  spare = one + ENTRY;
  return spare + ENTRY;
}

/** Q is its target plus a·∂Q/∂a. */
function recur(z: usize, targets: usize, a: f64, b: f64): void {
  let path = paths;
  for (let i: usize = 0; i < k; i++) {
    for (let j: usize = 0; j <= i; j++, targets += 8, path += 3 * ENTRY) {
      const target = load<f64>(targets);
      const x = z + i * stride;
      const y = z + j * stride;
      const q = cell(i, j);
      let byA = load<f64>(path, 2 * ENTRY);
      let byB = load<f64>(path, 2 * ENTRY + 8);
      for (let day: usize = 0; day < ENTRY; day += 8) {
        const gap = a * byA;
        store<f64>(q + day, target + gap);
        store<f64>(path + day, byA);
        store<f64>(path + day, byB, ENTRY);
        byB = gap + b * byB;
        byA = load<f64>(x + day) * load<f64>(y + day) - target + b * byA;
      }
      store<f64>(path, byA, 2 * ENTRY);
      store<f64>(path, byB, 2 * ENTRY + 8);
    }
  }
}

/** Cholesky, with |R| and z′R⁻¹z − z′z. |R| is zero where R is singular. */
function factorise(z: usize, determinants: usize, distances: usize): void {
  for (let i: usize = 0; i < k; i++) {
    const row = cell(i, 0);
    const pivot = cell(i, i);
    for (let j: usize = 0; j < i; j++) reduce(row + j * ENTRY, row + j * ENTRY, row, cell(j, 0), j, cell(j, j));
    reduce(spare, pivot, row, row, i, one);
    for (let day: usize = 0; day < ENTRY; day += 16) {
      const variance = v128.load(pivot + day);
      const rest = v128.load(spare + day);
      const share = f64x2.div(rest, variance);
      const sound = v128.and(share, f64x2.gt(share, f64x2.splat(LEAST_PIVOT)));
      const shock = v128.load(z + i * stride + day);
      v128.store(determinants + day, f64x2.mul(v128.load(determinants + day), sound));
      v128.store(diagonal + i * ENTRY + day, variance);
      v128.store(scaled + i * ENTRY + day, f64x2.mul(shock, f64x2.sqrt(variance)));
      v128.store(pivot + day, f64x2.div(f64x2.splat(1), f64x2.sqrt(rest)));
      addProduct(distances + day, f64x2.neg(shock), shock);
    }
    reduce(cell(k, i), scaled + i * ENTRY, cell(k, 0), row, i, pivot);
    for (let day: usize = 0; day < ENTRY; day += 16) {
      const white = v128.load(cell(k, i) + day);
      addProduct(distances + day, white, white);
    }
  }
}

/** With v = Q⁻¹x, the cost's slope by Qᵢⱼ is Q⁻¹ᵢⱼ − vᵢvⱼ; on the diagonal it is half of that plus (vᵢxᵢ − 1)/Qᵢᵢ. */
function differentiate(byA: usize, byB: usize): void {
  for (let i: usize = 1; i < k; i++) {
    for (let j: usize = 0; j < i; j++) reduce(cell(j, i), zero, cell(i, j), cell(j, j), i - j, cell(i, i));
  }
  let path = paths;
  for (let i: usize = 0; i < k; i++) {
    // Both `solved` and `spare` come out negated.
    reduce(solved + i * ENTRY, zero, cell(i, i), cell(k, i), k - i, one);
    for (let j: usize = 0; j <= i; j++, path += 3 * ENTRY) {
      reduce(spare, zero, cell(i, i), cell(j, i), k - i, one);
      for (let day: usize = 0; day < ENTRY; day += 16) {
        const own = i * ENTRY + day;
        const v = v128.load(solved + own);
        let slope = f64x2.add(v128.load(spare + day), f64x2.mul(v, v128.load(solved + j * ENTRY + day)));
        if (i == j) {
          const rescaling = f64x2.add(f64x2.mul(v, v128.load(scaled + own)), f64x2.splat(1));
          slope = f64x2.mul(f64x2.add(slope, f64x2.div(rescaling, v128.load(diagonal + own))), f64x2.splat(0.5));
        }
        slope = f64x2.neg(slope);
        addProduct(byA + day, slope, v128.load(path + day));
        addProduct(byB + day, slope, v128.load(path + day, ENTRY));
      }
    }
  }
}

export function evaluate(z: usize, targets: usize, results: usize, a: f64, b: f64, withSlopes: bool): void {
  memory.fill(paths, 0, spare - paths);
  memory.fill(results, 0, 5 * stride);
  for (let day: usize = 0; day < ENTRY; day += 8) store<f64>(one + day, 1);
  for (let first: usize = 0; first < stride; first += ENTRY) {
    const out = results + first;
    memory.copy(out, one, ENTRY);
    recur(z + first, targets, a, b);
    factorise(z + first, out, out + 2 * stride);
    if (withSlopes) differentiate(out + 3 * stride, out + 4 * stride);
  }
}
