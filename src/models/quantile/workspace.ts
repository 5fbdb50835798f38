import type { Form, Path, Problem } from './form.js';

/** Arrays for one path and its derivatives, reused from fit to fit. Nothing is read before it is written. */
export interface Workspace extends Path {
  readonly residuals: Float64Array;
  readonly weights: Float64Array;
}

/** Gives a function that returns the same workspace until it is asked for another length. */
export function reusableWorkspace(parameters: number): (length: number) => Workspace {
  let kept: Workspace | undefined;
  return (length) => {
    if (kept?.residuals.length !== length) {
      kept = {
        values: new Float64Array(length + 1),
        jacobian: Array.from({ length: parameters }, () => new Float64Array(length)),
        residuals: new Float64Array(length),
        weights: new Float64Array(length),
      };
    }
    return kept;
  };
}

/** Filters the problem's returns, and fills the residuals r − f. */
export function fillResiduals(form: Form, theta: readonly number[], problem: Problem, into: Workspace): void {
  const { returns } = problem;
  const { values, residuals } = into;
  form.filter(theta, problem, values);
  for (let t = 0; t < returns.length; t++) residuals[t] = returns[t] - values[t];
}
