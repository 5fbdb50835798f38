/** The generalised Pareto distribution of the losses beyond a threshold. */
export interface Pareto {
  readonly threshold: number;
  readonly scale: number;
  readonly shape: number;
}

/** (eˣᶳ − 1)/ξ, which is x at ξ = 0. Every extreme-value quantile is a location plus a scale times this. */
export function shapedGrowth(x: number, shape: number): number {
  return shape === 0 ? x : Math.expm1(shape * x) / shape;
}

/** The loss exceeded with the given probability, when `share` of all losses lie beyond the threshold. */
export function paretoQuantile({ threshold, scale, shape }: Pareto, share: number, probability: number): number {
  return threshold + scale * shapedGrowth(Math.log(share / probability), shape);
}

/** The mean loss beyond a quantile. NaN when the tail is too heavy to have one. */
export function paretoShortfall({ threshold, scale, shape }: Pareto, quantile: number): number {
  return shape < 1 ? (quantile + scale - shape * threshold) / (1 - shape) : NaN;
}
