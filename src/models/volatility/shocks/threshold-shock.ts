import type { Partials } from '../likelihood/chain-rule.js';
import { blank, blanks, type Series, times } from '../likelihood/series.js';
import type { Shock } from './shock.js';

/** A name's letters are the variables of differentiation: e, a for α and g for γ. */
function partials(errors: Series, alpha: number, gamma: number): Partials {
  const [e, g, ee, ae, ge] = blanks(5);
  for (let t = 0; t < errors.length; t++) {
    const fell = +(errors[t] < 0);
    ee[t] = 2 * (alpha + gamma * fell);
    e[t] = ee[t] * errors[t];
    g[t] = fell * errors[t] * errors[t];
    ae[t] = 2 * errors[t];
    ge[t] = 2 * fell * errors[t];
  }
  return { first: [e, times(errors, errors), g], second: [[ee], [ae, null], [ge, null, null]] };
}

/** (α + γ·1[e < 0])e² (Glosten, Jagannathan and Runkle 1993). */
export const thresholdShock: Shock = {
  asymmetry: { name: 'gamma', lower: -10, upper: 10 },
  terms(e, [alpha, gamma]) {
    const values = blank();
    for (let t = 0; t < e.length; t++) values[t] = (alpha + gamma * +(e[t] < 0)) * e[t] * e[t];
    return { values, partials: () => partials(e, alpha, gamma) };
  },
};
