import type { Partials } from '../likelihood/chain-rule.js';
import { blank, type Series } from '../likelihood/series.js';
import type { Shock } from './shock.js';

/** Stands in for a base of zero, where the logarithm and the derivatives do not exist. */
const SMALLEST_BASE = 1e-100;

/** A name's letters are the variables of differentiation: e, a for α, g for γ and d for δ. */
function partials(errors: Series, logs: Series, powers: Series, [alpha, gamma, delta]: readonly number[]): Partials {
  const [e, g, d, ee, ae, ge, ga] = [blank(), blank(), blank(), blank(), blank(), blank(), blank()];
  const [gg, de, da, dg, dd] = [blank(), blank(), blank(), blank(), blank()];
  const afterFall = 1 / (1 + gamma);
  const gap = -1 / (1 - gamma) - afterFall;
  for (let t = 0; t < errors.length; t++) {
    // The derivatives of ln(|e| − γe) with respect to e and γ.
    const byError = Math.abs(errors[t]) > SMALLEST_BASE ? 1 / errors[t] : 0;
    const byGamma = afterFall + gap * +(errors[t] > 0);
    const term = alpha * powers[t];
    ae[t] = delta * powers[t] * byError;
    ga[t] = delta * powers[t] * byGamma;
    da[t] = powers[t] * logs[t];
    e[t] = alpha * ae[t];
    g[t] = alpha * ga[t];
    d[t] = alpha * da[t];
    ee[t] = (delta - 1) * e[t] * byError;
    ge[t] = delta * e[t] * byGamma;
    gg[t] = (delta - 1) * g[t] * byGamma;
    de[t] = (term + delta * d[t]) * byError;
    dg[t] = (term + delta * d[t]) * byGamma;
    dd[t] = d[t] * logs[t];
  }
  return { first: [e, powers, g, d], second: [[ee], [ae, null], [ge, ga, gg], [de, da, dg, dd]] };
}

/** α(|e| − γe)ᵟ (Ding, Granger and Engle 1993). */
export const powerShock: Shock = {
  asymmetry: { name: 'gamma', lower: -0.9999, upper: 0.9999 },
  power: { name: 'delta', lower: 0.5, upper: 4 },
  terms(e, coefficients) {
    const [alpha, gamma, delta] = coefficients;
    const [logs, powers, values] = [blank(), blank(), blank()];
    for (let t = 0; t < e.length; t++) {
      logs[t] = Math.log(Math.abs(e[t]) - gamma * e[t] + SMALLEST_BASE);
      powers[t] = Math.exp(delta * logs[t]);
      values[t] = alpha * powers[t];
    }
    return { values, partials: () => partials(e, logs, powers, coefficients) };
  },
};
