import { mean, sampleDeviation } from '../../math/moments.js';
import { standardErrors } from '../../math/standard-errors.js';
import { type Explanation, type Fit, lossSign, type Model, type Step, targetsOf } from '../model.js';
import type { ModelOptions } from '../options.js';
import { createTail } from '../tails/create-tail.js';
import { explainConstant } from './explain-constant.js';

const PARAMETERS = ['mu', 'sigma'];

function fitNormal(returns: Float64Array): Fit {
  const n = returns.length;
  const mu = mean(returns);
  const sigma = sampleDeviation(returns, mu);
  const objective = -n * Math.log(sigma * Math.sqrt(2 * Math.PI)) - (n - 1) / 2;
  return { parameters: [mu, sigma], objective, status: 'ok' };
}

/** Normal returns with the window's mean and sample deviation. */
export function normalModel(options: ModelOptions): Model {
  const signs = targetsOf(options).map(({ side }) => lossSign(side));
  const tail = createTail('normal', options);

  function forecast(returns: Float64Array, fit: Fit): Step {
    const [mu, sigma] = fit.parameters;
    const { quantile, shortfall, status } = tail.risk(returns);
    const rescale = (z: number, t: number): number => signs[t] * mu + sigma * z;
    const figures = { var: quantile.map(rescale), es: shortfall.map(rescale), status };
    return { fits: [fit], ...figures, sigma: options.horizon === 1 ? sigma : undefined };
  }

  function explain(returns: Float64Array): Explanation {
    const n = returns.length;
    const fit = fitNormal(returns);
    const [mu, sigma] = fit.parameters;
    const residuals = returns.map((value) => (value - mu) / sigma);
    const hessian = Float64Array.of(n, 0, 0, 2 * n - 3).map((entry) => entry / sigma ** 2);
    const scores = [residuals.map((z) => z / sigma), residuals.map((z) => (z * z - 1) / sigma)];
    const errors = standardErrors(hessian, scores);
    const parameters = PARAMETERS.map((name, p) => ({ name, value: fit.parameters[p], ...errors[p] }));
    const fits: Explanation['fits'] = [
      { parameters, objective: fit.objective, objectiveKind: 'log-likelihood', freeParameters: 2, observations: n },
    ];
    return { ...explainConstant(forecast(returns, fit), fits, n), residuals };
  }

  return {
    slots: [{ parameters: PARAMETERS }],
    simulatesHorizon: false,
    step({ returns }, previous, refit) {
      const held = !refit && previous?.fits[0].parameters.every(Number.isFinite);
      return forecast(returns, held && previous ? previous.fits[0] : fitNormal(returns));
    },
    explain: ({ returns }) => explain(returns),
  };
}
