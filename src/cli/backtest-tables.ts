import type { Comparison, Placing } from '../backtest/compare-models.js';
import { rejects } from '../backtest/monte-carlo.js';
import type { Standing } from '../backtest/standings.js';
import { REJECTING_WEALTH, TEST_TITLES, bestKupiecP } from '../backtest/suite-table.js';
import { fixed, levelLabel, pValue, percent, significant } from '../format.js';
import type { ModelBacktest } from './backtest-rows.js';
import { printable, table } from './table.js';

export const LEGEND =
  '* rejects at 5%. Tests show exact or simulated p-values; an e-process shows its peak, and rejects at 20.\n' +
  'Lower scores are better. DM: Diebold–Mariano against the best. MCS: * is outside the 95% model confidence set.';

const verdict = (p: number | null = null): string => pValue(p) + (p !== null && rejects(p) ? '*' : '');
const peak = (e: number | null): string => significant(e, 3) + (e !== null && e >= REJECTING_WEALTH ? '*' : '');
const target = ({ side, level, horizon }: Pick<Comparison, 'side' | 'level' | 'horizon'>): string =>
  `${side} ${levelLabel(level)}${horizon > 1 ? `, ${horizon} days` : ''}`;

function varTable(backtests: readonly ModelBacktest[]): string {
  return table(
    ['Model', 'VaR', 'Days', 'Exceeded', 'Expected', 'Zone', 'Kupiec', 'Indep.', 'Christ.', 'DQ', 'Duration', 'E-process'],
    backtests.map((result) => [
      result.model,
      target(result),
      String(result.observations),
      String(result.exceedances),
      fixed(result.expectedExceedances, 1),
      result.zone,
      verdict(bestKupiecP(result)),
      verdict(result.independenceSimulatedP),
      verdict(result.christoffersenSimulatedP),
      verdict(result.dynamicQuantileSimulatedP),
      verdict(result.durationSimulatedP),
      peak(result.eVarMax),
    ]),
  );
}

function esTable(backtests: readonly ModelBacktest[]): string {
  return table(
    ['Model', 'ES', 'Violation size', 'Embrechts D', 'McNeil–Frey', 'Z₂', 'Acerbi–Székely', 'E-process'],
    backtests.map((result) => [
      result.model,
      target(result),
      significant(result.violationSize, 3),
      significant(result.embrechtsD, 3),
      verdict(result.mcneilFreyP),
      fixed(result.acerbiSzekelyZ2, 3),
      verdict(result.acerbiSzekelyP),
      peak(result.eEsMax),
    ]),
  );
}

function rankingTable(comparisons: readonly Comparison[]): string {
  const cells = (placing: Placing | null): string[] => [
    significant(placing?.score, 5),
    placing?.rank === 1 ? 'best' : verdict(placing?.dieboldMarianoP),
    verdict(placing?.confidenceSetP),
  ];
  return table(
    ['Ranking', 'Shared days', 'Model', 'Quantile loss', 'DM', 'MCS', 'FZ0 loss', 'DM', 'MCS'],
    comparisons.flatMap((comparison) =>
      comparison.entries.map(({ model, quantile, fz0 }, place) => [
        place === 0 ? target(comparison) : '',
        place === 0 ? String(comparison.observations) : '',
        model,
        ...cells(quantile),
        ...cells(fz0),
      ]),
    ),
  );
}

/** Why there are dashes: a line for each model and reason, with the tests that it stopped. */
function notes(backtests: readonly ModelBacktest[], comparisons: readonly Comparison[]): string[] {
  const titles = new Map<string, string>(Object.entries(TEST_TITLES));
  const stopped = new Map<string, Set<string>>();
  const note = (model: string, title: string, reason: string | undefined): void => {
    const key = `${model}: ${reason}`;
    if (reason) stopped.set(key, (stopped.get(key) ?? new Set<string>()).add(title));
  };
  for (const { model, reasons } of backtests) {
    for (const [name, reason] of Object.entries(reasons)) note(model, titles.get(name) ?? name, reason);
  }
  for (const { model, reasons } of comparisons.flatMap(({ entries }) => entries)) {
    note(model, 'ranking by quantile loss', reasons.quantile);
    note(model, 'ranking by FZ0', reasons.fz0);
  }
  return [...stopped].map(([why, tests]) => printable(`– ${why} (${[...tests].join('; ')})`));
}

/** Everything about one asset. */
export function assetText(asset: string, backtests: readonly ModelBacktest[], comparisons: readonly Comparison[]): string {
  const days = backtests.flatMap(({ firstDay, lastDay }) => [firstDay, lastDay]).sort();
  return [
    printable(`== ${asset}: scored ${days[0]} to ${days[days.length - 1]} ==`),
    varTable(backtests),
    esTable(backtests),
    rankingTable(comparisons),
    notes(backtests, comparisons).join('\n'),
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}

export function standingsTable(heading: string, standings: readonly Standing[]): string {
  return table(
    [heading, 'Cases', 'Kupiec passes', 'Mean rank', 'In confidence set'],
    standings.map(({ name, cases, successRate, meanRank, confidenceSetRate }) => [
      name,
      cases.toLocaleString('en-US'),
      percent(successRate, 0),
      fixed(meanRank, 2),
      percent(confidenceSetRate, 0),
    ]),
  );
}
