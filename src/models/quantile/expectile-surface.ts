import { selectLargest } from '../../math/order-statistics.js';
import { addCrossProducts, dot } from './cross-products.js';
import type { Form, Problem } from './form.js';
import { reusableWorkspace } from './workspace.js';

/** S = Σ |τ − 1[r < f]|(r − f)² at one θ and τ. S and its gradient are linear in τ. */
export interface SurfacePoint {
  readonly theta: readonly number[];
  readonly tau: number;
  readonly value: number;
  readonly valueByTau: number;
  readonly gradient: readonly number[];
  readonly gradientByTau: readonly number[];
  /** The lower triangle, row-major. */
  readonly hessian: readonly number[];
  /** fₙ₊₁. */
  readonly next: number;
}

/** The p-quantile of the residuals r − f, which is zero when a share p of the returns falls below f. */
export interface Gap {
  readonly value: number;
  readonly gradient: readonly number[];
}

/** CARE's objective for one form. It holds one problem at a time. */
export interface ExpectileSurface {
  readonly form: Form;
  load(problem: Problem): void;
  evaluate(theta: readonly number[], tau: number): SurfacePoint;
  /** At the point last evaluated. */
  gap(): Gap;
  /** Starts, at or near these persistences, from which a minimum below the incumbent might be reached. */
  scout(incumbent: SurfacePoint, persistences: readonly number[]): (readonly number[])[];
}

/** The surface of any form, in plain TypeScript. */
export class PlainSurface implements ExpectileSurface {
  private readonly workspace;
  private problem: Problem = { returns: new Float64Array(), mean: 0, probability: 0, first: 0 };

  constructor(readonly form: Form) {
    this.workspace = reusableWorkspace(form.parameters.length);
  }

  load(problem: Problem): void {
    this.problem = problem;
  }

  evaluate(theta: readonly number[], tau: number): SurfacePoint {
    const { form, problem } = this;
    const { returns } = problem;
    const path = this.workspace(returns.length);
    const { values, jacobian, residuals, weights } = path;
    form.filter(theta, problem, values);
    form.differentiate(theta, problem, path);

    // First the weights pick out the hits, then they are half of ∂²S/∂f², then half of ∂S/∂f.
    for (let t = 0; t < returns.length; t++) {
      residuals[t] = returns[t] - values[t];
      weights[t] = 0.5 * (residuals[t] - Math.abs(residuals[t]));
    }
    const hitSquares = dot(weights, weights);
    const valueByTau = dot(residuals, residuals) - 2 * hitSquares;
    const hitGradient = jacobian.map((column) => -2 * dot(weights, column));
    const gradientByTau = jacobian.map((column, i) => -2 * dot(residuals, column) - 2 * hitGradient[i]);
    const halfHessian = new Float64Array(theta.length ** 2);
    for (let t = 0; t < returns.length; t++) weights[t] = residuals[t] < 0 ? 1 - tau : tau;
    addCrossProducts(jacobian, weights, halfHessian);
    for (let t = 0; t < returns.length; t++) weights[t] *= -residuals[t];
    form.addCurvature(theta, problem, path, weights, halfHessian);
    return {
      theta,
      tau,
      value: hitSquares + tau * valueByTau,
      valueByTau,
      gradient: hitGradient.map((hit, i) => hit + tau * gradientByTau[i]),
      gradientByTau,
      hessian: Array.from(halfHessian, (half) => 2 * half),
      next: values[returns.length],
    };
  }

  gap(): Gap {
    const { returns, probability } = this.problem;
    const { residuals, jacobian, weights: ranked } = this.workspace(returns.length);
    const rank = (returns.length - 1) * probability;
    const share = rank % 1;
    const above = Math.floor(rank) + 1;
    for (let t = 0; t < returns.length; t++) ranked[t] = -residuals[t];
    const upper = residuals.indexOf(-selectLargest(ranked, above));
    const lower = residuals.indexOf(-selectLargest(ranked, above - 1, above));
    const between = (x: Float64Array): number => x[lower] + share * (x[upper] - x[lower]);
    return { value: between(residuals), gradient: jacobian.map((column) => -between(column)) };
  }

  scout({ theta }: SurfacePoint, persistences: readonly number[]): number[][] {
    const { length } = this.problem.returns;
    const { values } = this.workspace(length);
    this.form.filter(theta, this.problem, values);
    const typical = values.reduce((sum, f) => sum + f) / values.length;
    return persistences.map((persistence) => this.form.start(persistence, typical));
  }
}
