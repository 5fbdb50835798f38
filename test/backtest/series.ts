import type { VarSeries } from '../../src/backtest/var-series.js';

/** A VaR of 2 and an ES of 3 on every day, exceeded by losses of varied size on the days given and on no other. */
export function exceededOn(days: number, exceeded: readonly number[], changes: Partial<VarSeries> = {}): VarSeries {
  const loss = new Float64Array(days);
  exceeded.forEach((day, i) => (loss[day] = 2.5 + (i % 3) / 2));
  const flat = (value: number) => new Float64Array(days).fill(value);
  return { level: 0.99, horizon: 1, loss, var: flat(2), es: flat(3), ...changes };
}

export const every = (step: number, days: number) => Array.from({ length: Math.ceil(days / step) }, (_, i) => i * step);
