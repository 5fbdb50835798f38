import type { Fit, Model, Step } from '../model.js';
import type { Tail } from '../tails/tail.js';
import { explainConstant } from './explain-constant.js';

/** A tail applied to the returns themselves: historical simulation, or peaks over threshold. */
export function tailModel(tail: Tail): Model {
  function forecast(returns: Float64Array, held?: readonly Fit[]): Step {
    const { fits, quantile, shortfall, status } = tail.risk(returns, held);
    return { fits, var: quantile, es: shortfall, status };
  }

  return {
    slots: tail.slots,
    simulatesHorizon: false,
    step: ({ returns }, previous, refit) => forecast(returns, refit ? undefined : previous?.fits),
    explain: ({ returns }) => explainConstant(forecast(returns), tail.explain(returns), returns.length),
  };
}
