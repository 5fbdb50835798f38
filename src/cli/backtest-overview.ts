import { judge, type JudgedTest } from '../backtest/judge.js';
import type { ModelBacktest } from '../backtest/review-models.js';
import { standings } from '../backtest/standings.js';
import { counted, percent } from '../format.js';
import { mean } from '../math/moments.js';
import type { AssetReview } from './backtest-reviews.js';
import { targetLabel } from './backtest-tables.js';
import { table } from './table.js';

const COLUMNS: readonly (readonly [JudgedTest, string])[] = [
  ['kupiec', 'Kupiec'],
  ['independence', 'Indep.'],
  ['christoffersen', 'Christ.'],
  ['dynamicQuantile', 'DQ'],
  ['duration', 'Duration'],
  ['eVar', 'E-VaR'],
  ['mcneilFrey', 'M–F'],
  ['acerbiSzekely', 'A–S'],
  ['eEs', 'E-ES'],
];

const MODELS_NAMED = 3;

function assetRow({ asset, backtests, comparisons }: AssetReview): string[] {
  const ranked = standings(comparisons).byModel.filter(({ meanRank }) => meanRank !== null);
  const best = ranked.sort((a, b) => (a.meanRank ?? 0) - (b.meanRank ?? 0)).at(0);
  const judged = backtests.map(judge);
  const refuted = backtests.filter((_, b) => judged[b].eVar?.rejects === true || judged[b].eEs?.rejects === true);
  const models = [...new Set(refuted.map(({ model }) => model))];
  const more = models.length > MODELS_NAMED ? ` and ${models.length - MODELS_NAMED} more` : '';
  return [
    asset,
    String(Math.max(...backtests.map(({ observations }) => observations))),
    best?.name ?? '–',
    String(backtests.length),
    String(judged.filter(({ kupiec }) => kupiec?.rejects).length),
    String(backtests.filter(({ zone }) => zone === 'red').length),
    models.slice(0, MODELS_NAMED).join(', ') + more,
  ];
}

function pooledRow(cases: readonly ModelBacktest[]): string[] {
  const judged = cases.map(judge);
  const total = (key: 'exceedances' | 'observations'): number => cases.reduce((sum, result) => sum + result[key], 0);
  return [
    cases[0].model,
    targetLabel(cases[0]),
    String(cases.length),
    percent(total('exceedances') / total('observations')),
    ...COLUMNS.map(([name]) =>
      percent(mean(judged.flatMap(({ [name]: one }) => (one ? [Number(one.rejects)] : []))), 0),
    ),
  ];
}

/** Many assets on a screen or two: a line for each, then how often each test rejects each model. */
export function overviewText(reviews: readonly AssetReview[]): string {
  const pools = new Map<string, ModelBacktest[]>();
  for (const result of reviews.flatMap(({ backtests }) => backtests)) {
    const key = `${result.model} ${targetLabel(result)}`;
    const pool = pools.get(key) ?? [];
    pools.set(key, pool);
    pool.push(result);
  }
  return [
    `== ${counted(reviews.length, 'asset')}. For every figure of one, add --asset NAME; of all, --detail ==`,
    table(
      ['Asset', 'Days', 'Best ranked', 'Cases', 'Kupiec rejects', 'Red zone', 'An e-process rejects'],
      reviews.map(assetRow),
    ),
    '== Share of assets on which each test rejects at 5% ==',
    table(
      ['Model', 'Position', 'Assets', 'Exceeded', ...COLUMNS.map(([, heading]) => heading)],
      [...pools.values()].map(pooledRow),
    ),
    'A case is one model, side and level. A correct model is rejected on about 5% of assets, and on fewer by an e-process.\n' +
      'DQ: dynamic quantile. M–F: McNeil–Frey. A–S: Acerbi–Székely. E-: e-process. A dash: not computed on any asset.',
  ].join('\n\n');
}
