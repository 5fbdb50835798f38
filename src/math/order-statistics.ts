/** Moves the values above `pivot` to the front of [low, high) and returns where they end. It has no branch to mispredict. */
function partitionAbove(values: Float64Array, low: number, high: number, pivot: number): number {
  let end = low;
  for (let i = low; i < high; i++) {
    const value = values[i];
    values[i] = values[end];
    values[end] = value;
    end += +(value > pivot);
  }
  return end;
}

/** As `partitionAbove`, for a pivot that is the largest value: its ties move to the front. */
function partitionTies(values: Float64Array, low: number, high: number, pivot: number): number {
  let end = low;
  for (let i = low; i < high; i++) {
    const value = values[i];
    if (value < pivot) continue;
    values[i] = values[end];
    values[end++] = value;
  }
  return end;
}

/**
 * The value of the given rank among the first `length`, 0 being the largest. They are reordered so that it stands at
 * that index with no smaller value before it. Linear time on average (Hoare's selection).
 */
export function selectLargest(values: Float64Array, rank: number, length = values.length): number {
  let low = 0;
  let high = length;
  while (high - low > 1) {
    const a = values[low];
    const b = values[(low + high) >> 1];
    const c = values[high - 1];
    const pivot = a < b ? (b < c ? b : a < c ? c : a) : a < c ? a : b < c ? c : b;
    let split = partitionAbove(values, low, high, pivot);
    if (split === low) {
      split = partitionTies(values, low, high, pivot);
      if (rank < split) break;
    }
    if (rank < split) high = split;
    else low = split;
  }
  return values[rank];
}

const PROBES = 48;

/**
 * Copies to the front of `into` every sign·value at or above a cutoff that keeps at least `count` of them, and returns
 * how many. The cutoff comes from a few evenly spaced probes (after Floyd and Rivest), so one pass usually leaves
 * little more than `count` to select among.
 */
export function gatherLargest(values: Float64Array, sign: number, count: number, into: Float64Array): number {
  const n = values.length;
  const expected = (PROBES * count) / n;
  const rank = Math.ceil(expected + 1.5 * Math.sqrt(expected));
  if (n >= 4 * PROBES && rank < PROBES) {
    const stride = Math.floor(n / PROBES);
    for (let i = 0; i < PROBES; i++) into[i] = sign * values[i * stride];
    const cutoff = selectLargest(into, rank, PROBES);
    let kept = 0;
    for (let i = 0; i < n; i++) {
      const value = sign * values[i];
      into[kept] = value;
      kept += +(value >= cutoff);
    }
    if (kept >= count) return kept;
  }
  for (let i = 0; i < n; i++) into[i] = sign * values[i];
  return n;
}

/** The rank from the top, possibly fractional, of a quantile of `count` values (Hyndman and Fan's type 7). */
export function quantileRank(count: number, level: number): number {
  const rank = (count - 1) * (1 - level);
  const whole = Math.round(rank);
  return Math.abs(rank - whole) < 1e-9 ? whole : rank;
}

/** As `selectLargest`, interpolating linearly at a fractional rank. */
export function interpolateLargest(values: Float64Array, rank: number, length = values.length): number {
  const below = Math.ceil(rank);
  const lower = selectLargest(values, below, length);
  if (below === rank) return lower;
  let upper = values[0];
  for (let i = 1; i < below; i++) if (values[i] < upper) upper = values[i];
  return lower + (below - rank) * (upper - lower);
}

/** The empirical quantile, interpolated linearly. */
export function quantile(values: ArrayLike<number>, level: number): number {
  return interpolateLargest(Float64Array.from(values), quantileRank(values.length, level));
}
