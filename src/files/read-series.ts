import { parse } from 'node:path';
import type { Reject, ReturnKind } from '../prices/price.js';
import type { Close } from '../prices/returns.js';
import { readColumns } from './read-columns.js';
import type { ReadOptions } from './read-options.js';
import { openPrices } from './read-prices.js';

export interface FileSeries {
  readonly name: string;
  readonly dated: boolean;
  readonly closes: readonly Close[];
}
interface Wanted {
  readonly values: 'prices' | 'returns';
  readonly returns: ReturnKind;
  readonly assets?: readonly string[];
}
type Report = (reading: { summary: string; warnings: readonly string[] }, rejects: readonly Reject[]) => void;

export async function readSeries(
  paths: readonly string[],
  options: ReadOptions,
  wanted: Wanted,
  report: Report,
): Promise<FileSeries[]> {
  const all: FileSeries[] = [];
  for (const path of paths) {
    if (wanted.values === 'returns') {
      const file = await readColumns(path, options);
      report(file, []);
      for (const { name, values } of file.columns.filter((column) => column.name !== 'year')) {
        const closes = Array.from(values, (close, t) => ({ day: file.days?.[t] ?? t, close }));
        all.push({ name: name === 'return' ? parse(path).name : name, dated: file.days !== null, closes });
      }
      continue;
    }
    const [file] = await openPrices([path], options, () => ({ returns: wanted.returns, zone: 'UTC' }));
    report(file, []);
    const by = new Map<string, Close[]>(file.assets.map((name) => [name, []]));
    for await (const { prices } of file.batches())
      for (const { asset, day, close } of prices) by.get(asset)?.push({ day, close: close ?? NaN });
    for (const [name, closes] of by) all.push({ name, dated: true, closes });
  }
  return wanted.assets ? wanted.assets.flatMap((name) => all.filter((one) => one.name === name)) : all;
}
