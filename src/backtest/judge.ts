import type { Backtest, TestName } from './backtest-result.js';
import { rejects } from './monte-carlo.js';

/** An e-process that has ever reached this rejects at 5%. */
export const REJECTING_WEALTH = 20;

/** The figure that decides a test: its exact or simulated p-value, or an e-process's peak. */
export interface Judgement {
  readonly figure: number;
  readonly rejects: boolean;
}

/** The tests that pass or reject, as opposed to measures and scores. */
export type JudgedTest = Exclude<TestName, 'violationSize' | 'embrechts' | 'quantileLoss' | 'fz0'>;

const byP = (figure: number | null): Judgement | null =>
  figure === null ? null : { figure, rejects: rejects(figure) };
const byPeak = (figure: number | null): Judgement | null =>
  figure === null ? null : { figure, rejects: figure >= REJECTING_WEALTH };

/** Each test's verdict at 5%, or null where it could not be computed. */
export function judge(result: Backtest): Record<JudgedTest, Judgement | null> {
  return {
    kupiec: byP(result.kupiecExactP ?? result.kupiecP),
    independence: byP(result.independenceSimulatedP),
    christoffersen: byP(result.christoffersenSimulatedP),
    dynamicQuantile: byP(result.dynamicQuantileSimulatedP),
    duration: byP(result.durationSimulatedP),
    mcneilFrey: byP(result.mcneilFreyP),
    acerbiSzekely: byP(result.acerbiSzekelyP),
    eVar: byPeak(result.eVarMax),
    eEs: byPeak(result.eEsMax),
  };
}
