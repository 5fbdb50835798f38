/** One number for each observation. The functions here return scratch space, which lasts until `beginPass`. */
export type Series = Float64Array;

const buffers: ArrayBuffer[] = [];
let pool: Series[] = [];
let length = 0;
let taken = 0;

/** Takes back every series handed out, and sets the length of the next ones. */
export function beginPass(observations: number): void {
  if (observations !== length) pool = [];
  length = observations;
  taken = 0;
}

/** A series of arbitrary contents: write every entry before reading any. */
export function blank(): Series {
  if ((buffers[taken]?.byteLength ?? -1) < 8 * length) buffers[taken] = new ArrayBuffer(8 * length);
  pool[taken] ??= new Float64Array(buffers[taken], 0, length);
  return pool[taken++];
}

export function constant(value: number): Series {
  return blank().fill(value);
}

export function times(a: Series, b: Series): Series {
  const out = blank();
  for (let t = 0; t < out.length; t++) out[t] = a[t] * b[t];
  return out;
}

/** Adds factor·b to a. */
export function addScaled(a: Series, factor: number, b: Series): void {
  for (let t = 0; t < a.length; t++) a[t] += factor * b[t];
}

/** Adds b·c to a. */
export function addProduct(a: Series, b: Series, c: Series): void {
  for (let t = 0; t < a.length; t++) a[t] += b[t] * c[t];
}

export function sum(a: Series): number {
  let even = 0;
  let odd = 0;
  let t = 0;
  for (; t + 1 < a.length; t += 2) {
    even += a[t];
    odd += a[t + 1];
  }
  return even + odd + (t < a.length ? a[t] : 0);
}

export function dot(a: Series, b: Series): number {
  let even = 0;
  let odd = 0;
  let t = 0;
  for (; t + 1 < a.length; t += 2) {
    even += a[t] * b[t];
    odd += a[t + 1] * b[t + 1];
  }
  return even + odd + (t < a.length ? a[t] * b[t] : 0);
}

/** Σ ln aₜ, with one logarithm for each run of factors whose product stays in range. */
export function sumOfLogs(a: Series): number {
  let total = 0;
  let product = 1;
  for (let t = 0; t < a.length; t++) {
    product *= a[t];
    if (product > 1e-100 && product < 1e100) continue;
    total += Math.log(product);
    product = 1;
  }
  return total + Math.log(product);
}

/** The series `lag` observations earlier, and `before` where that is before the sample. */
export function lagged(a: Series, lag: number, before: number): Series {
  const out = blank().fill(before, 0, lag);
  out.set(a.subarray(0, a.length - lag), lag);
  return out;
}

/** Turns inputs x into yₜ = xₜ + Σⱼ cⱼyₜ₋ⱼ, in place. Every y before the sample is `before`. */
export function recur(x: Series, coefficients: readonly number[], before: number): Series {
  if (coefficients.length === 1) {
    const c = coefficients[0];
    for (let t = 0, y = before; t < x.length; t++) x[t] = y = x[t] + c * y;
  } else if (coefficients.length > 1) {
    for (let t = 0; t < x.length; t++) {
      for (let j = 1; j <= coefficients.length; j++) x[t] += coefficients[j - 1] * (t < j ? before : x[t - j]);
    }
  }
  return x;
}

/** The adjoint of `recur`, in place: from the direct effect of each yₜ on a total to the whole effect of each xₜ. */
export function recurBackwards(effect: Series, coefficients: readonly number[]): Series {
  return coefficients.length === 0 ? effect : recur(effect.reverse(), coefficients, 0).reverse();
}
