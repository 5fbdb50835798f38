import { quantile } from '../../../math/order-statistics.js';

/** A σ has collapsed when it is below this share of a small move, the tenth percentile of the moves that are not zero. */
const SHARE = 0.1;

/**
 * With heavy-tailed errors and a price that often stands still, the likelihood has no maximum: it rises without limit as
 * σ falls to zero on the unchanged days, since the move that ends them costs only a logarithm. Such a fit forecasts no
 * risk at all. Returns the test for it, for returns of unit variance.
 */
export function collapseTest(returns: Float64Array): (deviations: Float64Array) => boolean {
  let floor: number | undefined;
  return (deviations) => {
    let lowest = Infinity;
    for (let t = 0; t < deviations.length; t++) if (deviations[t] < lowest) lowest = deviations[t];
    // A small move is below the standard deviation, so this spares most windows the percentile.
    if (lowest >= SHARE) return false;
    floor ??= SHARE * quantile(returns.filter((r) => r !== 0).map(Math.abs), 0.1);
    return lowest < floor;
  };
}
