import { once } from 'node:events';
import { compareModels, type Comparison } from '../backtest/compare-models.js';
import type { Simulation } from '../backtest/monte-carlo.js';
import { standings } from '../backtest/standings.js';
import type { ModelSeries } from '../backtest/var-series.js';
import { InputError, didYouMean } from '../errors.js';
import { counted } from '../format.js';
import { listTracked } from '../postgres/backtest/list-tracked.js';
import { readSeries, type SeriesFilter } from '../postgres/backtest/read-series.js';
import { storeBacktests } from '../postgres/backtest/store-backtests.js';
import type { Database } from '../postgres/database.js';
import { toIso } from '../prices/day.js';
import { backtestModel, storedRows, type ModelBacktest } from './backtest-rows.js';
import { LEGEND, assetText, standingsTable } from './backtest-tables.js';
import { withResults } from './database-flag.js';
import { snakeCased } from './snake-cased.js';

export interface DatabaseFlags extends SeriesFilter, Simulation {
  readonly db?: string;
  readonly assets?: readonly string[];
  readonly json?: boolean;
  readonly summary?: boolean;
  readonly store?: boolean;
}

function checkNames(noun: string, asked: readonly string[] | undefined, known: readonly string[]): void {
  const unknown = asked?.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) || ` It has ${known.slice(0, 8).join(', ')}${known.length > 8 ? ', …' : ''}.`;
  throw new InputError(`the database has no ${noun} "${unknown}".${hint}`);
}

/** Yields the assets that have scored forecasts. The server reads the next one while the caller works on this. */
async function* eachAsset(database: Database, assets: readonly string[], filter: SeriesFilter): AsyncGenerator<[string, ModelSeries[]]> {
  let next = readSeries(database, assets[0], filter);
  for (const [index, asset] of assets.entries()) {
    const series = await next;
    if (index + 1 < assets.length) {
      next = readSeries(database, assets[index + 1], filter);
      // A failure surfaces at the next await, and must not count as unhandled before then.
      next.catch(() => undefined);
    }
    if (series.length > 0) yield [asset, series];
  }
}

/** Waits for a slow reader, so that the output of many assets does not pile up in memory. */
async function print(text: string): Promise<void> {
  if (process.stdout.write(text) || process.stdout.destroyed) return;
  await once(process.stdout, 'drain').catch(() => undefined);
}

function assetJson(asset: string, backtests: readonly ModelBacktest[], comparisons: readonly Comparison[]): string {
  const ranking = comparisons.map(({ first, last, entries, ...target }) => ({
    ...target,
    firstDay: first === null ? null : toIso(first),
    lastDay: last === null ? null : toIso(last),
    entries,
  }));
  return JSON.stringify(snakeCased({ asset, backtests, ranking }));
}

/** What comes after the assets. In JSON, it closes their list and the document. */
function closing(comparisons: readonly Comparison[], assets: number, { json, summary, draws, seed }: DatabaseFlags): string {
  const { byModel, byDistribution } = standings(comparisons);
  if (json) {
    const keys = JSON.stringify(snakeCased({ byModel, byDistribution, draws, seed }), null, 2).slice(1);
    return `${summary ? '{' : '\n  ],'}${keys}\n`;
  }
  const heading = `== Standings over ${counted(assets, 'asset')}, on the days that each one’s models share ==`;
  const tables = [standingsTable('Model', byModel), standingsTable('Distribution', byDistribution)];
  return `${[...(summary ? [] : [LEGEND]), heading, ...tables].join('\n\n')}\n`;
}

async function review(database: Database, flags: DatabaseFlags): Promise<void> {
  const { json, summary, store, draws, seed } = flags;
  const simulation = { draws, seed };
  const tracked = await listTracked(database);
  if (tracked.assets.length === 0) throw new InputError('the database has no forecasts yet. Make some with "tailwatch run".');
  checkNames('asset', flags.assets, tracked.assets);
  checkNames('model', flags.models, tracked.models);

  const everyComparison: Comparison[] = [];
  let [assets, stored] = [0, 0];
  for await (const [asset, series] of eachAsset(database, [...new Set(flags.assets ?? tracked.assets)], flags)) {
    const comparisons = compareModels(series, simulation);
    const backtests = summary && !store ? [] : series.map((one) => backtestModel(one, simulation));
    everyComparison.push(...comparisons);
    if (store) {
      await storeBacktests(database, asset, snakeCased(storedRows(asset, backtests, comparisons, simulation)));
      stored += backtests.length;
    }
    const before = assets++ === 0 ? '{\n  "assets": [' : ',';
    if (summary) continue;
    await print(json ? `${before}\n    ${assetJson(asset, backtests, comparisons)}` : `${assetText(asset, backtests, comparisons)}\n\n`);
    if (process.stdout.destroyed && !store) return;
  }
  if (assets === 0) {
    throw new InputError(
      'no scored forecast matches. See what there is: tailwatch sql "select asset, model, side, level, tested_through from risk.latest"',
    );
  }
  await print(closing(everyComparison, assets, flags));
  if (store) process.stderr.write(`Stored ${counted(stored, 'backtest')} in risk.stored_backtests.\n`);
}

/** `tailwatch backtest` on the database, an asset at a time. */
export function backtestDatabase(flags: DatabaseFlags): Promise<void> {
  return withResults(flags.db, (database) => review(database, flags));
}
