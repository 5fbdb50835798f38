import { blank, constant, times } from '../likelihood/series.js';
import type { Shock } from './shock.js';

/** αe² (Bollerslev 1986). */
export const squaredShock: Shock = {
  terms(e, [alpha]) {
    const values = blank();
    for (let t = 0; t < e.length; t++) values[t] = alpha * e[t] * e[t];
    return {
      values,
      partials: () => ({
        first: [times(constant(2 * alpha), e), times(e, e)],
        second: [[constant(2 * alpha)], [times(constant(2), e), null]],
      }),
    };
  },
};
