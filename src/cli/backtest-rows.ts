import type { Backtest } from '../backtest/backtest-result.js';
import { backtest } from '../backtest/backtest.js';
import type { Comparison, Entry, Placing } from '../backtest/compare-models.js';
import type { Simulation } from '../backtest/monte-carlo.js';
import type { ModelSeries } from '../backtest/var-series.js';
import { toIso } from '../prices/day.js';

/** One model's tests at one side and level, on all its days in the period. */
export interface ModelBacktest extends Backtest, Pick<ModelSeries, 'model' | 'distribution' | 'side' | 'level' | 'horizon'> {
  readonly firstDay: string;
  readonly lastDay: string;
}

export function backtestModel(series: ModelSeries, simulation: Simulation): ModelBacktest {
  const { model, distribution, side, level, horizon, days } = series;
  const [firstDay, lastDay] = [days[0], days[days.length - 1]].map(toIso);
  return { model, distribution, side, level, horizon, firstDay, lastDay, ...backtest(series, simulation) };
}

/** `{ rank }` as `{ quantile_rank }`. */
function placingColumns(score: 'quantile' | 'fz0', placing: Placing | null): object {
  return Object.fromEntries(Object.entries(placing ?? {}).map(([key, value]) => [`${score}_${key}`, value]));
}

function rankingColumns({ entries, observations }: Comparison, entry: Entry, { reasons }: Backtest): object {
  return {
    comparedModels: entries.map(({ model }) => model),
    sharedObservations: observations,
    sharedKupiecP: entry.kupiecP,
    ...placingColumns('quantile', entry.quantile),
    ...placingColumns('fz0', entry.fz0),
    reasons: { ...reasons, quantileRanking: entry.reasons.quantile, fz0Ranking: entry.reasons.fz0 },
  };
}

/** Each backtest beside its place in the ranking: the rows of `risk.stored_backtests`, but for the case of their keys. */
export function storedRows(asset: string, backtests: readonly ModelBacktest[], comparisons: readonly Comparison[], simulation: Simulation): object[] {
  const storedAt = new Date().toISOString();
  return comparisons.flatMap((comparison) =>
    comparison.entries.flatMap((entry) =>
      backtests
        .filter(({ model, side, level }) => model === entry.model && side === comparison.side && level === comparison.level)
        .map((tested) => ({ asset, ...tested, ...rankingColumns(comparison, entry, tested), ...simulation, storedAt })),
    ),
  );
}
