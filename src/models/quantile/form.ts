/** One side's returns, signed so that its losses are negative, and divided by their root mean square. */
export interface Sample {
  readonly returns: Float64Array;
  readonly mean: number;
}

/** What one fit needs: a sample, the probability of its lower tail, and f₁, where the recursion starts. */
export interface Problem extends Sample {
  readonly probability: number;
  readonly first: number;
}

/** Bounds apply to a standardised sample. Multiplying returns by c multiplies the parameter by c to the `power`. */
export interface FormParameter {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  readonly power: 0 | 1 | 2;
}

/** The values f₁ … fₙ₊₁ of a recursion and, one array a parameter, the derivatives of f₁ … fₙ. */
export interface Path {
  readonly values: Float64Array;
  readonly jacobian: readonly Float64Array[];
}

/** A recursion for fₜ, the conditional quantile or expectile of a return. */
export interface Form {
  readonly parameters: readonly FormParameter[];
  /** The index of the parameter that multiplies yesterday's f. Local minima differ mainly in it. */
  readonly persistence: number;
  /** Parameters with this persistence under which f averages about `typical`. */
  start(persistence: number, typical: number): number[];
  /** Fills the path's values. */
  filter(theta: readonly number[], problem: Problem, values: Float64Array): void;
  /** Fills the Jacobian of a filtered path. */
  differentiate(theta: readonly number[], problem: Problem, path: Path): void;
  /** Adds Σ weightₜ ∇²fₜ to the lower triangle of a row-major Hessian. Overwrites `weights`. */
  addCurvature(theta: readonly number[], problem: Problem, path: Path, weights: Float64Array, hessian: Float64Array): void;
  /** The mean of the next return. */
  nextMean(theta: readonly number[], sample: Sample): number;
}

export const MAX_PERSISTENCE = 0.9999;

export function withinBounds(form: Form, theta: readonly number[]): number[] {
  return form.parameters.map(({ lower, upper }, i) => Math.min(upper, Math.max(lower, theta[i])));
}
