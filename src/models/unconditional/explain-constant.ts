import type { Explanation, Step } from '../model.js';

/** An unconditional model gives every day of its sample the same one-day VaR. */
export function explainConstant(step: Step, fits: Explanation['fits'], days: number): Explanation {
  return { step, fits, inSampleVar: Array.from(step.var, (value) => new Float64Array(days).fill(value)) };
}
