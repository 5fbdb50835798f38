import { Random } from '../../math/random.js';
import { type Fit, FitFailure, lossSign, type Model, type Step, targetsOf, type Window } from '../model.js';
import type { Mean, ModelOptions } from '../options.js';
import { requireWindow } from '../requirements.js';
import { empiricalRisk } from '../tails/empirical.js';
import type { TailRisk } from '../tails/tail.js';
import { chooseOrder, restated } from './choose-order.js';
import { explainFit } from './explain-fit.js';
import type { Innovations } from './innovations.js';
import { type DailyFit, sharedFit } from './shared-fit.js';
import { simulate } from './simulate.js';
import { type Specification, specify } from './specification.js';
import type { Volatility } from './volatilities.js';

const DEFAULT_MEAN: Mean = { intercept: true, ar: 1, ma: 0 };
const RETURNS_PER_PARAMETER = 10;

/** Enough paths to put 100 beyond the highest level, within limits. */
function pathsFor({ levels }: ModelOptions): number {
  return Math.min(200_000, Math.max(10_000, Math.round(100 / (1 - Math.max(...levels)))));
}

/** The model that the options ask for. With `select`, the largest tried. */
export function specificationOf(
  volatility: Volatility,
  { distribution }: Innovations,
  options: ModelOptions,
): Specification {
  const { mean = DEFAULT_MEAN, order = options.select ? [2, 2] : [1, 1] } = options;
  return specify({ mean, volatility, order, distribution });
}

/** A mean, a volatility and a law for the errors, put together as a model. */
export function garchModel(volatility: Volatility, innovations: Innovations, options: ModelOptions): Model {
  const { select, horizon } = options;
  const largest = specificationOf(volatility, innovations, options);
  const searched = largest.layout.size - Object.keys(volatility.fixed ?? {}).length;
  requireWindow(options, RETURNS_PER_PARAMETER * Math.max(2, searched), 'to fit this model');
  const choice = select && { largest, criterion: select, includesMean: options.mean !== undefined };
  const targets = targetsOf(options);
  const signs = targets.map(({ side }) => lossSign(side));

  function fitDay(window: Window, previous: Fit | null, refit: boolean): DailyFit {
    return choice ? chooseOrder(choice, window, previous, refit) : sharedFit(largest, window, 0, previous, refit);
  }

  function oneDay({ nextMean, nextDeviation }: DailyFit, risk: TailRisk): TailRisk {
    for (let t = 0; t < signs.length; t++) {
      risk.quantile[t] = signs[t] * nextMean + nextDeviation * risk.quantile[t];
      risk.shortfall[t] = signs[t] * nextMean + nextDeviation * risk.shortfall[t];
    }
    return risk;
  }

  function manyDays(day: DailyFit, risk: TailRisk, { days }: Window): TailRisk {
    const draw = innovations.sampler(day, risk, new Random(days[days.length - 1]));
    const totals = simulate(day, horizon, pathsFor(options), draw);
    if (!totals.every(Number.isFinite)) throw new FitFailure('simulated volatility explodes');
    const simulated = empiricalRisk(totals, targets);
    // A tail without a mean has no shortfall at any horizon, whatever a finite sample of it shows.
    const shortfall = simulated.shortfall.map((value, t) => (Number.isNaN(risk.shortfall[t]) ? NaN : value));
    return { ...simulated, shortfall };
  }

  function forecast(day: DailyFit, window: Window, held?: readonly Fit[]): Step {
    const risk = innovations.risk(day, held);
    const { quantile, shortfall } = horizon === 1 ? oneDay(day, risk) : manyDays(day, risk, window);
    const { fit } = day;
    return {
      fits: [restated(fit, day.specification, largest, NaN), ...risk.fits],
      var: quantile,
      es: shortfall,
      sigma: horizon === 1 ? day.nextDeviation : undefined,
      status: fit.status === 'ok' ? risk.status : targets.map(() => fit.status),
    };
  }

  return {
    slots: [{ parameters: largest.parameters.map(({ name }) => name) }, ...innovations.slots],
    simulatesHorizon: true,
    step(window, previous, refit) {
      const day = fitDay(window, previous?.fits[0] ?? null, refit);
      return forecast(day, window, refit ? undefined : previous?.fits.slice(1));
    },
    explain(sample) {
      const day = fitDay(sample, null, true);
      const { table, means, deviations } = explainFit(day);
      const { quantile } = innovations.risk(day);
      return {
        step: forecast(day, sample),
        fits: [table, ...innovations.explain(day)],
        inSampleVar: signs.map((sign, t) => means.map((mean, i) => sign * mean + deviations[i] * quantile[t])),
        residuals: day.residuals.slice(),
      };
    },
  };
}
