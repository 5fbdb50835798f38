import { InputError, didYouMean } from '../errors.js';
import { toDay } from '../prices/day.js';
import type { Reject } from '../prices/price.js';
import type { ReadOptions } from './read-options.js';
import { readText } from './read-text.js';

export interface NumericColumn {
  readonly name: string;
  readonly values: Float64Array;
}

export interface Columns {
  readonly source: string;
  readonly days: Int32Array | null;
  readonly columns: readonly NumericColumn[];
  readonly summary: string;
  readonly warnings: readonly string[];
  readonly rejects: readonly Reject[];
}

export async function readColumns(source: string, _options: ReadOptions): Promise<Columns> {
  const [header, ...rows] = (await readText(source))
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const dated = !Number.isNaN(toDay(rows[0][0]));
  const columns = header.map((name, c) => ({
    name,
    values: Float64Array.from(rows, (row) => (row[c] ? Number(row[c]) : NaN)),
  }));
  const days = dated ? Int32Array.from(rows, (row) => toDay(row[0])) : null;
  return {
    source,
    days,
    columns: columns.slice(dated ? 1 : 0),
    summary: `${source}: ${rows.length} rows`,
    warnings: [],
    rejects: [],
  };
}

export function columnNamed({ source, columns }: Columns, name: string): NumericColumn {
  const found = columns.find((column) => column.name === name);
  if (found) return found;
  throw new InputError(
    `${source} has no column "${name}".${didYouMean(
      name,
      columns.map((column) => column.name),
    )}`,
  );
}
