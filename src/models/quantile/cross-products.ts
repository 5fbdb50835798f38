/** Σ xₜ yₜ over the length of `x`. */
export function dot(x: Float64Array, y: Float64Array): number {
  let even = 0;
  let odd = 0;
  const last = x.length - 1;
  for (let t = 0; t < last; t += 2) {
    even += x[t] * y[t];
    odd += x[t + 1] * y[t + 1];
  }
  return even + odd + (last % 2 === 0 ? x[last] * y[last] : 0);
}

/** Adds Σ weightₜ xₜ xₜ′, where xₜ is row t of `columns`, to the lower triangle of a row-major matrix. */
export function addCrossProducts(columns: readonly Float64Array[], weights: Float64Array, matrix: Float64Array): void {
  const size = columns.length;
  for (let i = 0; i < size; i++) {
    const x = columns[i];
    for (let j = 0; j <= i; j++) {
      const y = columns[j];
      let sum = 0;
      for (let t = 0; t < weights.length; t++) sum += weights[t] * x[t] * y[t];
      matrix[i * size + j] += sum;
    }
  }
}
