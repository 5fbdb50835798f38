import { Pass } from './likelihood/pass.js';
import { addScaled, beginPass, constant } from './likelihood/series.js';
import type { DailyFit } from './shared-fit.js';
import { powerOf, shockCoefficients, toPoint } from './specification.js';

/** The newest values of a quantity on every path, newest first. */
class Lags {
  readonly values: Float64Array[];

  constructor(history: Float64Array, lags: number, paths: number) {
    this.values = Array.from({ length: lags }, (_, i) => new Float64Array(paths).fill(history[history.length - 1 - i]));
  }

  push(newest: Float64Array): void {
    const oldest = this.values.pop();
    if (!oldest) return;
    oldest.set(newest);
    this.values.unshift(oldest);
  }
}

/** The sum of the next `horizon` returns on each of `paths` futures, with standardised errors from `draw`. */
export function simulate(day: DailyFit, horizon: number, paths: number, draw: () => number): Float64Array {
  const { specification, fit } = day;
  const { layout, volatility } = specification;
  const x = toPoint(specification, fit.parameters, 1);
  const power = powerOf(layout, x);
  const coefficients = shockCoefficients(layout).map((indices) => indices.map((index) => x[index]));
  const past = new Pass(specification, day.returns, x);
  const returns = new Lags(day.returns, layout.ar.length, paths);
  const errors = new Lags(past.mean.errors, Math.max(layout.ma.length, layout.alpha.length), paths);
  const levels = new Lags(past.volatility.h, layout.beta.length, paths);
  const totals = new Float64Array(paths);
  for (let ahead = 0; ahead < horizon; ahead++) {
    beginPass(paths);
    const h = constant(x[layout.omega]);
    coefficients.forEach((lag, i) => addScaled(h, 1, volatility.shock.terms(errors.values[i], lag).values));
    layout.beta.forEach((beta, j) => addScaled(h, x[beta], levels.values[j]));
    const e = constant(0);
    for (let i = 0; i < paths; i++) e[i] = draw() * (power === 2 ? Math.sqrt(h[i]) : Math.exp(Math.log(h[i]) / power));
    const r = constant(layout.mu.length > 0 ? x[layout.mu[0]] : 0);
    layout.ar.forEach((phi, i) => addScaled(r, x[phi], returns.values[i]));
    layout.ma.forEach((theta, j) => addScaled(r, x[theta], errors.values[j]));
    addScaled(r, 1, e);
    addScaled(totals, 1, r);
    returns.push(r);
    errors.push(e);
    levels.push(h);
  }
  return totals;
}
