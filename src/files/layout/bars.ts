import { type DecimalMark, parseNumber } from '../cells/numbers.js';
import type { Column } from './frame.js';

type Bar = readonly number[];

function valuesOf(columns: readonly Column[], mark: DecimalMark): Bar[] {
  return columns[0].sample
    .slice(0, 100)
    .map((_, row) => columns.map(({ sample }) => parseNumber(sample[row])?.[mark] ?? NaN))
    .filter((values) => values.every(Number.isFinite));
}

const mostly = (bars: readonly Bar[], holds: (bar: Bar) => boolean): boolean =>
  bars.length > 0 && bars.filter(holds).length >= 0.95 * bars.length;

/** Whether `column` lies within the day's range. */
export function liesBetween(column: Column, low: Column, high: Column): boolean {
  return (['point', 'comma'] as const).some((mark) =>
    mostly(valuesOf([column, low, high], mark), ([value, least, most]) => value >= least && value <= most),
  );
}

function closeAmong(bars: readonly Bar[], headed: boolean, newestFirst: boolean): number | undefined {
  const high = [0, 1, 2, 3].find((at) => mostly(bars, (bar) => bar[at] === Math.max(...bar)));
  const low = [0, 1, 2, 3].find((at) => at !== high && mostly(bars, (bar) => bar[at] === Math.min(...bar)));
  if (high === undefined || low === undefined || !mostly(bars, (bar) => bar[high] < (headed ? 1.5 : 3) * bar[low]))
    return undefined;
  if (bars.length < 20) return !headed && high === 1 && low === 2 ? 3 : undefined;

  // Two assets change places now and then, but an open and a close do so every other day.
  const [a, b] = [0, 1, 2, 3].filter((at) => at !== high && at !== low);
  const ordered = newestFirst ? bars.toReversed() : bars;
  let [swaps, aThenB, bThenA] = [0, 0, 0];
  for (let t = 1; t < ordered.length; t++) {
    const [before, now] = [ordered[t - 1], ordered[t]];
    if (Math.sign(before[a] - before[b]) !== Math.sign(now[a] - now[b])) swaps++;
    aThenB += Math.abs(now[b] - before[a]);
    bThenA += Math.abs(now[a] - before[b]);
  }
  if (swaps < bars.length / 4) return undefined;
  // A day opens near the close of the day before.
  return aThenB < bThenA ? a : b;
}

/** Of one size, unlike a price and a volume. */
function alike(a: Column, b: Column): boolean {
  return (['point', 'comma'] as const).some((mark) =>
    mostly(valuesOf([a, b], mark), ([x, y]) => x < 3 * y && y < 3 * x),
  );
}

/** The close, if four columns among a few behave as open, high, low and close do, in any order. */
export function closeOfBars(columns: readonly Column[], newestFirst: boolean): Column | undefined {
  for (let first = 0; first + 4 <= columns.length && first <= 3 && columns.length <= 15; first++) {
    const four = columns
      .slice(first)
      .filter((column) => alike(column, columns[first]))
      .slice(0, 4);
    if (four.length < 4) continue;
    const headed = !/^(ohlc)?$/i.test(four.map(({ heading }) => heading).join(''));
    const [point, comma] = [valuesOf(four, 'point'), valuesOf(four, 'comma')];
    const at = closeAmong(comma.length > point.length ? comma : point, headed, newestFirst);
    if (at !== undefined) return four[at];
  }
  return undefined;
}
