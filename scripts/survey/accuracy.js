import { countsOf, independenceStatistic, kupiec, withP } from '../../dist/backtest/coverage.js';
import { quantileLosses } from '../../dist/backtest/scores.js';

const SIGNIFICANCE = 0.05;

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The sums that `accuracyOf` needs from one asset, side and level. */
export function tally(series) {
  const { level, loss } = series;
  const hits = [...loss.keys()].filter((t) => loss[t] > series.var[t]);
  const hitsWithEs = hits.filter((t) => !Number.isNaN(series.es[t]));
  return {
    level,
    days: loss.length,
    exceedances: hits.length,
    covers: kupiec(loss.length, hits.length, level).p >= SIGNIFICANCE,
    independent: withP(independenceStatistic(countsOf(hits, loss.length)), 1).p >= SIGNIFICANCE,
    quantileLoss: sum(quantileLosses(series)),
    tailLoss: sum(hitsWithEs.map((t) => loss[t])),
    tailEs: sum(hitsWithEs.map((t) => series.es[t])),
  };
}

/** One model's tallies, pooled over assets and sides. */
export function accuracyOf(tallies, levels) {
  const ratio = (some, above, below) => sum(some.map((one) => one[above])) / sum(some.map((one) => one[below]));
  const share = (passed) => tallies.filter((one) => one[passed]).length / tallies.length;
  const atLevel = (level) => tallies.filter((one) => one.level === level);
  return {
    rates: levels.map((level) => ratio(atLevel(level), 'exceedances', 'days')),
    covers: share('covers'),
    independent: share('independent'),
    lossOverEs: ratio(tallies, 'tailLoss', 'tailEs'),
    quantileLoss: ratio(tallies, 'quantileLoss', 'days'),
  };
}
