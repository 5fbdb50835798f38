import { counted, fixed, pValue, significant } from '../format.js';
import type { Backtest, TestName } from './backtest-result.js';
import { rejects } from './monte-carlo.js';

export const TEST_TITLES: Readonly<Record<TestName, string>> = {
  kupiec: 'Kupiec',
  independence: 'Independence',
  christoffersen: 'Christoffersen',
  dynamicQuantile: 'Dynamic quantile',
  duration: 'Duration',
  violationSize: 'Violation size',
  embrechts: 'Embrechts D',
  mcneilFrey: 'McNeil–Frey',
  acerbiSzekely: 'Acerbi–Székely Z₂',
  quantileLoss: 'Quantile loss',
  fz0: 'FZ0 loss',
  eVar: 'E-process, VaR',
  eEs: 'E-process, ES',
};

/** An e-process that has ever reached this rejects at 5%. */
export const REJECTING_WEALTH = 20;

/** Kupiec's exact p-value, or for overlapping forecasts the adjusted χ² one. */
export function bestKupiecP(result: Backtest): number | null {
  return result.kupiecExactP ?? result.kupiecP;
}

/** One backtest in plain words, a test to a row. The p-value column is exact or simulated, and decides the reading. */
export function suiteTable(result: Backtest): { header: string[]; rows: string[][] } {
  const row = (
    name: TestName,
    figure: number | null,
    reading: string,
    p?: number | null,
    limit?: number | null,
  ): string[] => [
    TEST_TITLES[name],
    significant(figure, 4),
    p === undefined ? '' : pValue(p),
    limit === undefined ? '' : pValue(limit),
    figure === null ? `not computed: ${result.reasons[name]}` : reading,
  ];
  const test = (
    name: TestName,
    statistic: number | null,
    fault: string,
    p: number | null,
    limit?: number | null,
  ): string[] => row(name, statistic, p !== null && rejects(p) ? `REJECTS: ${fault}` : 'passes', p, limit);
  const evidence = (name: TestName, now: number | null, peak: number | null, measure: string): string[] => {
    const verdict = peak !== null && peak >= REJECTING_WEALTH ? `REJECTS: ${measure} is too low` : 'passes';
    return row(name, now, `${verdict} (peak ${significant(peak, 3)}, limit ${REJECTING_WEALTH})`);
  };

  const rate = `too ${result.exceedances > result.expectedExceedances ? 'many' : 'few'} exceedances`;
  const waits = `exceedances ${(result.durationShape ?? 0) < 1 ? 'cluster' : 'are too regular'}`;
  const parts = `D₁ ${significant(result.embrechtsD1, 3)}, D₂ ${significant(result.embrechtsD2, 3)}`;
  return {
    header: ['Test', 'Statistic', 'p-value', 'χ² p-value', 'Reading at 5%'],
    rows: [
      test('kupiec', result.kupiecStatistic, rate, bestKupiecP(result), result.kupiecP),
      test(
        'independence',
        result.independenceStatistic,
        'exceedances are not independent',
        result.independenceSimulatedP,
        result.independenceP,
      ),
      test(
        'christoffersen',
        result.christoffersenStatistic,
        'wrong rate or not independent',
        result.christoffersenSimulatedP,
        result.christoffersenP,
      ),
      test(
        'dynamicQuantile',
        result.dynamicQuantileStatistic,
        'wrong rate or predictable',
        result.dynamicQuantileSimulatedP,
        result.dynamicQuantileP,
      ),
      test(
        'duration',
        result.durationStatistic,
        `${waits} (shape ${fixed(result.durationShape, 2)})`,
        result.durationSimulatedP,
        result.durationP,
      ),
      test('mcneilFrey', result.mcneilFreyStatistic, 'losses beyond VaR exceed ES', result.mcneilFreyP),
      test('acerbiSzekely', result.acerbiSzekelyZ2, 'tail risk is understated', result.acerbiSzekelyP),
      evidence('eVar', result.eVar, result.eVarMax, 'VaR'),
      evidence('eEs', result.eEs, result.eEsMax, 'ES'),
      row(
        'violationSize',
        result.violationSize,
        `mean loss beyond VaR, of ${counted(result.exceedances, 'exceedance')}`,
      ),
      row('embrechts', result.embrechtsD, `nearer 0 is better (${parts})`),
      row('quantileLoss', result.quantileLoss, 'lower is better'),
      row('fz0', result.fz0, 'lower is better'),
    ],
  };
}
