// Sums of products over arrays of doubles, four entries at a time. The caller is src/models/quantile/workspace.ts.

/** Σ xy. */
export function dot(x: usize, y: usize, length: i32): f64 {
  const end = <usize>length * 8;
  let even = f64x2.splat(0);
  let odd = even;
  let at: usize = 0;
  for (; at + 32 <= end; at += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(x + at), v128.load(y + at)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(x + at, 16), v128.load(y + at, 16)));
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (; at < end; at += 8) sum += load<f64>(x + at) * load<f64>(y + at);
  return sum;
}

/** Writes each xy to `into`. An odd length is rounded up. */
export function multiply(x: usize, y: usize, length: i32, into: usize): void {
  for (let at: usize = 0; at < <usize>length * 8; at += 16) {
    v128.store(into + at, f64x2.mul(v128.load(x + at), v128.load(y + at)));
  }
}
