import { type Form, type FormParameter, MAX_PERSISTENCE, type Path, type Problem } from './form.js';

const SPREAD: readonly FormParameter[] = [
  { name: 'b1', lower: 1e-8, upper: Infinity, power: 2 },
  { name: 'b2', lower: 0, upper: Infinity, power: 0 },
  { name: 'b3', lower: 0, upper: MAX_PERSISTENCE, power: 0 },
];

/** a₀ and √b₁ can offset each other without limit, so a₀ is kept to a size that a mean could have. */
const MEAN: readonly FormParameter[] = [
  { name: 'a0', lower: -1, upper: 1, power: 1 },
  { name: 'a1', lower: -1, upper: 1, power: 0 },
];

// In the loops below, day t + 1 follows from day t: f′ = a₀ + a₁r − s, where s = √h and h = b₁ + b₂r² + b₃f².

function startSpread(persistence: number, typical: number): number[] {
  const half = ((1 - persistence) * typical * typical) / 2;
  return [half, half, persistence];
}

function differentiate([b1, b2, b3]: readonly number[], { returns }: Problem, { values, jacobian }: Path): void {
  const [byB1, byB2, byB3] = jacobian;
  const [byA0, byA1] = [jacobian.at(3), jacobian.at(4)];
  let d1 = 0;
  let d2 = 0;
  let d3 = 0;
  let d4 = 0;
  let d5 = 0;
  for (let t = 0; t < returns.length; t++) {
    const r = returns[t];
    const f = values[t];
    const byH = -0.5 / Math.sqrt(b1 + b2 * r * r + b3 * f * f);
    const byF = 2 * b3 * f * byH;
    byB1[t] = d1;
    byB2[t] = d2;
    byB3[t] = d3;
    d1 = byH + byF * d1;
    d2 = byH * r * r + byF * d2;
    d3 = byH * f * f + byF * d3;
    if (byA0 && byA1) {
      byA0[t] = d4;
      byA1[t] = d5;
      d4 = 1 + byF * d4;
      d5 = r + byF * d5;
    }
  }
}

/** Backwards, so that `later` is the weight of f′ through every day that it reaches. */
function addCurvature(
  [b1, b2, b3]: readonly number[],
  { returns }: Problem,
  { values, jacobian }: Path,
  weights: Float64Array,
  hessian: Float64Array,
): void {
  const size = jacobian.length;
  const slopeF = new Float64Array(size);
  const slopeH = new Float64Array(size);
  let later = 0;
  for (let t = returns.length - 1; t >= 0; t--) {
    const r = returns[t];
    const f = values[t];
    const h = b1 + b2 * r * r + b3 * f * f;
    const byH = (-0.5 * later) / Math.sqrt(h);
    const byHH = (-0.5 * byH) / h;
    for (let i = 0; i < size; i++) {
      slopeF[i] = jacobian[i][t];
      slopeH[i] = 2 * b3 * f * slopeF[i];
    }
    slopeH[0] += 1;
    slopeH[1] += r * r;
    slopeH[2] += f * f;
    for (let i = 0; i < size; i++) {
      const throughH = byHH * slopeH[i];
      const throughF = 2 * b3 * byH * slopeF[i];
      for (let j = 0; j <= i; j++) hessian[i * size + j] += throughH * slopeH[j] + throughF * slopeF[j];
      hessian[i < 2 ? 2 * size + i : i * size + 2] += (i === 2 ? 4 : 2) * byH * f * slopeF[i];
    }
    later = weights[t] + 2 * b3 * f * byH;
  }
}

/** fₜ = −√(b₁ + b₂r²ₜ₋₁ + b₃f²ₜ₋₁) (Engle and Manganelli 2004). */
export const indirectGarch: Form = {
  parameters: SPREAD,
  persistence: 2,
  start: startSpread,
  // Carrying f² keeps the slow square root out of the chain from one day to the next.
  filter([b1, b2, b3], { returns, first }, values) {
    let h = first * first;
    values[0] = first;
    for (let t = 0; t < returns.length; t++) {
      h = b1 + b2 * returns[t] * returns[t] + b3 * h;
      values[t + 1] = -Math.sqrt(h);
    }
  },
  differentiate,
  addCurvature,
  nextMean: (_theta, { mean }) => mean,
};

/** fₜ = a₀ + a₁rₜ₋₁ − √(b₁ + b₂r²ₜ₋₁ + b₃f²ₜ₋₁). */
export const indirectGarchWithMean: Form = {
  parameters: [...SPREAD, ...MEAN],
  persistence: 2,
  start: (persistence, typical) => [...startSpread(persistence, typical), 0, 0],
  filter([b1, b2, b3, a0, a1], { returns, first }, values) {
    let f = first;
    values[0] = f;
    for (let t = 0; t < returns.length; t++) {
      const r = returns[t];
      f = a0 + a1 * r - Math.sqrt(b1 + b2 * r * r + b3 * f * f);
      values[t + 1] = f;
    }
  },
  differentiate,
  addCurvature,
  nextMean: ([, , , a0, a1], { returns }) => a0 + a1 * returns[returns.length - 1],
};
