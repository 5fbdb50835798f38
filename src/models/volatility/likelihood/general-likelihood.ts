import type { Specification } from '../specification.js';
import type { Likelihood } from './likelihood.js';
import { Pass } from './pass.js';
import { dot, sum } from './series.js';

/** The likelihood of any specification. */
export function generalLikelihood(specification: Specification, returns: Float64Array): Likelihood {
  const mean = specification.layout.mu.length > 0 ? sum(returns) / returns.length : 0;
  const scaled = new Float64Array(returns.length);
  for (let t = 0; t < returns.length; t++) scaled[t] = returns[t] - mean;
  const scale = Math.sqrt(dot(scaled, scaled) / returns.length);
  for (let t = 0; t < returns.length; t++) scaled[t] = returns[t] / scale;
  return {
    scale,
    centre: mean / scale,
    objective(x, slopes) {
      const pass = new Pass(specification, scaled, x);
      if (slopes && Number.isFinite(pass.value)) pass.differentiate(slopes);
      return pass.value;
    },
    filter: (x) => new Pass(specification, scaled, x).filtered(),
  };
}
