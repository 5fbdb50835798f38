import type { Comparison, Placing } from '../backtest/compare-models.js';
import { REJECTING_WEALTH, judge, type Judgement } from '../backtest/judge.js';
import { rejects } from '../backtest/monte-carlo.js';
import type { ModelBacktest } from '../backtest/review-models.js';
import type { Standing, Standings } from '../backtest/standings.js';
import { TEST_TITLES } from '../backtest/suite-table.js';
import { counted, fixed, levelLabel, pValue, percent, significant } from '../format.js';
import { toIso } from '../prices/day.js';
import type { AssetReview } from './backtest-reviews.js';
import { printable, table } from './table.js';

export const LEGEND = [
  `* rejects at 5%. Tests show exact or simulated p-values; an e-process shows its peak, and rejects at ${REJECTING_WEALTH}.`,
  'DQ: dynamic quantile. Lower losses are better. DM: Diebold–Mariano p-value against the best.',
  'MCS: model confidence set p-value; * is outside the 95% set.',
].join('\n');

const verdict = (p: number | null = null): string => pValue(p) + (p !== null && rejects(p) ? '*' : '');
const tested = (test: Judgement | null): string => verdict(test?.figure);
const peak = (test: Judgement | null): string => significant(test?.figure, 3) + (test?.rejects ? '*' : '');

export function targetLabel({ side, level, horizon }: Pick<Comparison, 'side' | 'level' | 'horizon'>): string {
  return `${side} ${levelLabel(level)}${horizon > 1 ? `, ${horizon} days` : ''}`;
}

function varTable(backtests: readonly ModelBacktest[]): string {
  return table(
    [
      'Model',
      'VaR',
      'Days',
      'Exceeded',
      'Expected',
      'Zone',
      'Kupiec',
      'Indep.',
      'Christ.',
      'DQ',
      'Duration',
      'E-process',
    ],
    backtests.map((result) => {
      const { kupiec, independence, christoffersen, dynamicQuantile, duration, eVar } = judge(result);
      return [
        result.model,
        targetLabel(result),
        String(result.observations),
        String(result.exceedances),
        fixed(result.expectedExceedances, 1),
        result.zone,
        ...[kupiec, independence, christoffersen, dynamicQuantile, duration].map(tested),
        peak(eVar),
      ];
    }),
  );
}

function esTable(backtests: readonly ModelBacktest[]): string {
  return table(
    ['Model', 'ES', 'Violation size', 'Embrechts D', 'McNeil–Frey', 'Z₂', 'Acerbi–Székely', 'E-process'],
    backtests.map((result) => {
      const { mcneilFrey, acerbiSzekely, eEs } = judge(result);
      return [
        result.model,
        targetLabel(result),
        significant(result.violationSize, 3),
        significant(result.embrechtsD, 3),
        tested(mcneilFrey),
        fixed(result.acerbiSzekelyZ2, 3),
        tested(acerbiSzekely),
        peak(eEs),
      ];
    }),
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
        place === 0 ? targetLabel(comparison) : '',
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
export function assetText({ asset, backtests, comparisons }: AssetReview): string {
  const days = backtests.flatMap(({ first, last }) => [first, last]);
  return [
    printable(`== ${asset}: scored ${toIso(Math.min(...days))} to ${toIso(Math.max(...days))} ==`),
    varTable(backtests),
    esTable(backtests),
    rankingTable(comparisons),
    notes(backtests, comparisons).join('\n'),
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}

function standingsTable(heading: string, standings: readonly Standing[]): string {
  return table(
    [heading, 'Cases', 'Success rate', 'Mean rank', 'In confidence set'],
    standings.map(({ name, cases, successRate, meanRank, confidenceSetRate }) => [
      name,
      cases.toLocaleString('en-US'),
      percent(successRate, 0),
      fixed(meanRank, 2),
      percent(confidenceSetRate, 0),
    ]),
  );
}

export function standingsText({ byModel, byDistribution }: Standings, assets: number): string {
  return [
    `== Standings over ${counted(assets, 'asset')}, on the days that the models share ==`,
    standingsTable('Model', byModel),
    standingsTable('Distribution', byDistribution),
    'Success: Kupiec’s χ² test does not reject at 5%. Rank and the 95% confidence set are by quantile loss.',
  ].join('\n\n');
}
