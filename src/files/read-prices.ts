import { parse } from 'node:path';
import { toDay } from '../prices/day.js';
import { type AssetRules, type Price, type Reject, priceProblem } from '../prices/price.js';
import type { ReadOptions } from './read-options.js';
import { readText } from './read-text.js';

export interface PriceFile {
  readonly source: string;
  readonly summary: string;
  readonly warnings: readonly string[];
  readonly assets: readonly string[];
  readonly count: number;
  batches(): AsyncIterable<{ readonly prices: readonly Price[]; readonly rejects: readonly Reject[] }>;
}

export async function openPrices(
  paths: readonly string[],
  options: ReadOptions,
  rulesFor: (asset: string) => AssetRules,
): Promise<PriceFile[]> {
  return Promise.all(
    paths.map(async (source) => {
      const [header, ...rows] = (await readText(source))
        .trim()
        .split(/\r?\n/)
        .map((line) => line.split(','));
      const [long, close] = [header.indexOf('asset'), header.findLastIndex((name) => /close/i.test(name))];
      const date = Math.max(0, header.indexOf('date'));
      const prices: Price[] = [];
      const rejects: Reject[] = [];
      rows.forEach((row, r) => {
        for (const c of close >= 0 ? [close] : [...header.keys()].slice(1)) {
          if (!row[c]) continue;
          const asset = long >= 0 ? row[long] : (options.asset_name ?? (close >= 0 ? parse(source).name : header[c]));
          const price = { asset, day: toDay(row[date]), close: Number(row[c]) };
          const reason = priceProblem(price, rulesFor(asset).returns);
          if (reason) rejects.push({ source, position: `line ${r + 2}`, reason, raw: row.join() });
          else prices.push(price);
        }
      });
      async function* batches(): ReturnType<PriceFile['batches']> {
        for (let at = 0; at < prices.length; at += 20_000)
          yield { prices: prices.slice(at, at + 20_000), rejects: at ? [] : rejects };
      }
      const assets = [...new Set(prices.map(({ asset }) => asset))];
      return {
        source,
        summary: `${source}: ${prices.length} prices`,
        warnings: [],
        assets,
        count: prices.length,
        batches,
      };
    }),
  );
}
