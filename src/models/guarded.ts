import {
  type Breakdown,
  type Explanation,
  fallbackStatus,
  FitFailure,
  type Model,
  type Step,
  type Target,
  targetsOf,
} from './model.js';
import type { ModelOptions } from './options.js';
import { empiricalRisk } from './tails/empirical.js';
import type { TailRisk } from './tails/tail.js';

/** A one-day VaR this many times the window's largest move is a failed fit, whatever the optimiser said. */
const ABSURD_MULTIPLE = 1000;

/** Why no model should be fitted to these returns, or null. An ordinary window is cleared a third of the way through. */
function degeneracy(returns: Float64Array): string | null {
  const first = returns[0];
  const rounding = 1e-5 * Math.abs(first);
  let same = 0;
  while (same < returns.length && Math.abs(returns[same] - first) <= rounding) same++;
  if (same === returns.length) return 'constant series';
  // With over ν/(ν + 1) of a sample at one value, a t likelihood is unbounded; and ν may be as low as 2.
  let wanted = Math.ceil(returns.length / 3);
  for (let i = 0; i < returns.length && wanted > 0; i++) wanted -= +(returns[i] !== 0);
  return wanted > 0 ? 'mostly zero returns' : null;
}

function anyMoveReaches(returns: Float64Array, size: number): boolean {
  for (let i = 0; i < returns.length; i++) if (Math.abs(returns[i]) >= size) return true;
  return false;
}

function reasonOf(error: unknown): string {
  if (error instanceof FitFailure) return error.message;
  return `unexpected ${error instanceof Error ? error.name : 'error'}`;
}

function historicalRisk(returns: Float64Array, targets: readonly Target[]): TailRisk {
  const usable = returns.every(Number.isFinite) ? returns : returns.filter(Number.isFinite);
  return empiricalRisk(usable.length > 0 ? usable : new Float64Array(1), targets);
}

function scaledBreakdown(breakdown: Breakdown, factor: number): Breakdown {
  const scaled = (values: Float64Array): Float64Array => values.map((value) => factor * value);
  return {
    mean: scaled(breakdown.mean),
    marginal: scaled(breakdown.marginal),
    standalone: scaled(breakdown.standalone),
    correlations: () => breakdown.correlations(),
  };
}

function scaledStep(step: Step, factor: number): Step {
  if (factor === 1) return step;
  return {
    ...step,
    var: step.var.map((value) => factor * value),
    es: step.es.map((value) => factor * value),
    breakdown: step.breakdown && scaledBreakdown(step.breakdown, factor),
  };
}

/** Raises figures, in place, until ES ≥ VaR and neither falls as the level rises. An ES that is not finite is NaN. */
function putInOrder(step: Step, targets: readonly Target[]): Step {
  const { var: vars, es } = step;
  let leastVar = -Infinity;
  let leastEs = -Infinity;
  for (let t = 0; t < targets.length; t++) {
    if (t > 0 && targets[t].side !== targets[t - 1].side) leastVar = leastEs = -Infinity;
    // Adding zero turns −0 into 0.
    vars[t] = leastVar = Math.max(vars[t], leastVar) + 0;
    if (Number.isFinite(es[t])) es[t] = leastEs = Math.max(es[t], leastEs, leastVar) + 0;
    else es[t] = NaN;
  }
  return step;
}

/**
 * A model that never throws and always gives a finite VaR over `options.horizon` days. Where the wrapped model has no
 * usable figure, historical simulation stands in and the status says why. `simulatesHorizon` stays the wrapped model's.
 */
export function guarded(model: Model, options: ModelOptions): Model {
  const targets = targetsOf(options);
  const rootHorizon = Math.sqrt(options.horizon);

  /** Every slot is kept, with NaN parameters, so that the next day starts cold. */
  function standIn(returns: Float64Array, why: string): Step {
    const status = fallbackStatus('historical', why);
    const { quantile, shortfall } = historicalRisk(returns, targets);
    const fits = model.slots.map((slot) => ({ parameters: slot.parameters.map(() => NaN), objective: NaN, status }));
    return { fits, var: quantile, es: shortfall, status: targets.map(() => status) };
  }

  function finishStandIn(oneDay: Step): Step {
    return putInOrder(scaledStep(oneDay, rootHorizon), targets);
  }

  function finish(raw: Step, returns: Float64Array): Step {
    let step = model.simulatesHorizon ? raw : scaledStep(raw, rootHorizon);
    for (let t = 0; t < targets.length; t++) {
      if (anyMoveReaches(returns, Math.abs(step.var[t]) / (ABSURD_MULTIPLE * options.horizon))) continue;
      const why = Number.isFinite(step.var[t]) ? 'implausible forecast' : 'forecast is not finite';
      const spare = finishStandIn(standIn(returns, why));
      step = {
        ...step,
        var: step.var.with(t, spare.var[t]),
        es: step.es.with(t, spare.es[t]),
        status: step.status.with(t, spare.status[t]),
      };
    }
    return putInOrder(step, targets);
  }

  function explainStandIn(returns: Float64Array, why: string): Explanation {
    const oneDay = standIn(returns, why);
    const inSampleVar = Array.from(oneDay.var, (value) => new Float64Array(returns.length).fill(value));
    return { step: finishStandIn(oneDay), fits: [], inSampleVar };
  }

  return {
    slots: model.slots,
    simulatesHorizon: model.simulatesHorizon,
    step(window, previous, refit) {
      let why = degeneracy(window.returns);
      try {
        if (why === null) return finish(model.step(window, previous, refit), window.returns);
      } catch (error) {
        why = reasonOf(error);
      }
      return finishStandIn(standIn(window.returns, why));
    },
    explain(sample) {
      let why = degeneracy(sample.returns);
      try {
        if (why === null) {
          const explanation = model.explain(sample);
          return { ...explanation, step: finish(explanation.step, sample.returns) };
        }
      } catch (error) {
        why = reasonOf(error);
      }
      return explainStandIn(sample.returns, why);
    },
  };
}
