import { counted, fixed, pValue, significant } from '../format.js';
import type { Backtest, TestName } from './backtest-result.js';
import { REJECTING_WEALTH, judge, type JudgedTest } from './judge.js';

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

/** One backtest in plain words, a test to a row. The p-value column is exact or simulated, and decides the reading. */
export function suiteTable(result: Backtest): { header: string[]; rows: string[][] } {
  const judged = judge(result);
  const row = (name: TestName, figure: number | null, reading: string, p = '', limit = ''): string[] => [
    TEST_TITLES[name],
    significant(figure, 4),
    p,
    limit,
    figure === null ? `not computed: ${result.reasons[name]}` : reading,
  ];
  const verdict = (name: JudgedTest, fault: string): string => (judged[name]?.rejects ? `REJECTS: ${fault}` : 'passes');
  const test = (name: JudgedTest, statistic: number | null, fault: string, limit?: number | null): string[] =>
    row(name, statistic, verdict(name, fault), pValue(judged[name]?.figure), limit === undefined ? '' : pValue(limit));
  const evidence = (name: JudgedTest, now: number | null, fault: string): string[] =>
    row(name, now, `${verdict(name, fault)} (peak ${significant(judged[name]?.figure, 3)}, limit ${REJECTING_WEALTH})`);

  const rate = `too ${result.exceedances > result.expectedExceedances ? 'many' : 'few'} exceedances`;
  const shape = result.durationShape ?? 1;
  const waits = `exceedances ${shape < 1 ? 'cluster' : 'are too regular'} (shape ${fixed(shape, 2)})`;
  const parts = `D₁ ${significant(result.embrechtsD1, 3)}, D₂ ${significant(result.embrechtsD2, 3)}`;
  return {
    header: ['Test', 'Statistic', 'p-value', 'χ² p-value', 'Reading at 5%'],
    rows: [
      test('kupiec', result.kupiecStatistic, rate, result.kupiecP),
      test('independence', result.independenceStatistic, 'exceedances are not independent', result.independenceP),
      test('christoffersen', result.christoffersenStatistic, 'wrong rate or not independent', result.christoffersenP),
      test('dynamicQuantile', result.dynamicQuantileStatistic, 'wrong rate or predictable', result.dynamicQuantileP),
      test('duration', result.durationStatistic, waits, result.durationP),
      test('mcneilFrey', result.mcneilFreyStatistic, 'losses beyond VaR exceed ES'),
      test('acerbiSzekely', result.acerbiSzekelyZ2, 'tail risk is understated'),
      evidence('eVar', result.eVar, 'VaR is too low'),
      evidence('eEs', result.eEs, 'ES is too low'),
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
