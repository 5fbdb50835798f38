import { gatherLargest, interpolateLargest, quantileRank } from '../../math/order-statistics.js';
import { lossSign, type Target } from '../model.js';
import type { TailRisk } from './tail.js';
import { workspace } from './workspace.js';

/** The interpolated quantile of the losses, and the mean of those at or beyond it. Targets follow `targetsOf`. */
export function empiricalRisk(sample: Float64Array, targets: readonly Target[]): TailRisk {
  const quantile = new Float64Array(targets.length);
  const shortfall = new Float64Array(targets.length);
  const losses = workspace(sample.length);
  let gathered = 0;
  let candidates = 0;
  for (let t = 0; t < targets.length; t++) {
    const { side, level } = targets[t];
    const rank = quantileRank(sample.length, level);
    const needed = Math.ceil(rank) + 1;
    if (t === 0 || side !== targets[t - 1].side) {
      gathered = candidates = gatherLargest(sample, lossSign(side), needed, losses);
    }
    const cutoff = interpolateLargest(losses, rank, candidates);
    // The next level is higher, so it lies among the losses that this one has moved to the front.
    candidates = needed;
    let excess = 0;
    let count = 0;
    for (let i = 0; i < gathered; i++) {
      if (losses[i] < cutoff) continue;
      excess += losses[i] - cutoff;
      count++;
    }
    quantile[t] = cutoff;
    shortfall[t] = cutoff + excess / count;
  }
  return { quantile, shortfall, status: targets.map(() => 'ok'), fits: [] };
}
