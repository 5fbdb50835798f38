import { Track } from '../../dist/backtest/track.js';
import { walkDay } from '../../dist/backtest/walk.js';
import { lossSign } from '../../dist/models/model.js';
import { indexOfDay } from '../../dist/prices/series.js';

/** Counts what is wrong with a day's forecasts. A model that throws shows as an `unexpected` fallback. */
function inspect(step, targets, counts) {
  counts.days++;
  const fallback = step.status.find((status) => status !== 'ok');
  if (fallback) counts.reasons[fallback] = (counts.reasons[fallback] ?? 0) + 1;
  targets.forEach(({ side }, t) => {
    const lower = targets[t - 1]?.side === side ? step.var[t - 1] : -Infinity;
    counts.forecasts++;
    counts.fallbacks += step.status[t] !== 'ok';
    counts.crashes += step.status[t].includes(': unexpected');
    counts.notFinite += !Number.isFinite(step.var[t]);
    counts.withoutEs += Number.isNaN(step.es[t]);
    counts.disordered += step.es[t] < step.var[t] || step.var[t] < lower;
    counts.tied += step.var[t] === lower;
  });
}

/** A leg of `walkDay` that keeps each target's scored forecasts. */
function legOf(definition, from, until, counts) {
  const track = new Track(definition);
  const scoredSeries = track.targets.map((target) => ({ ...target, loss: [], var: [], es: [] }));
  return {
    track,
    from,
    until,
    scoredSeries,
    forecast: (step) => inspect(step, track.targets, counts),
    scored: (forecast, realized) =>
      scoredSeries.forEach((series, t) => {
        series.loss.push(lossSign(series.side) * realized);
        series.var.push(forecast.var[t]);
        series.es.push(forecast.es[t]);
      }),
  };
}

export function emptyCounts() {
  const faults = { crashes: 0, notFinite: 0, disordered: 0 };
  return { days: 0, forecasts: 0, ...faults, fallbacks: 0, withoutEs: 0, tied: 0, reasons: {} };
}

/**
 * Takes the models through a series exactly as a run does, adding to each one's `counts`.
 * Returns each model's scored forecasts, by target.
 */
export function backfill(series, models, { returns, from = -Infinity, to = Infinity }) {
  const until = indexOfDay(series, to + 1);
  const legs = models.map(({ definition, counts }) =>
    legOf(definition, Math.max(definition.options.window - 1, indexOfDay(series, from)), until, counts),
  );
  for (let seq = 0; seq < series.days.length; seq++) walkDay(series, returns, legs, seq);
  return legs.map(({ scoredSeries }) => scoredSeries);
}
