import { backtest } from '../backtest/backtest.js';
import type { Simulation } from '../backtest/monte-carlo.js';
import { suiteTable } from '../backtest/suite-table.js';
import type { VarSeries } from '../backtest/var-series.js';
import { InputError } from '../errors.js';
import { readColumns, type Columns, type NumericColumn } from '../files/read-columns.js';
import { counted, fixed, levelLabel, percent, significant } from '../format.js';
import { quantile } from '../math/order-statistics.js';
import { mean } from '../math/moments.js';
import { lossSign, type Side } from '../models/model.js';
import { toIso, type Day } from '../prices/day.js';
import { chooseColumns, type ColumnFlags, type VarColumns } from './backtest-columns.js';
import { readOptionsFrom, reportReading } from './series-input.js';
import { snakeCased } from './snake-cased.js';
import { printable, table } from './table.js';

type Sign = 'positive' | 'negative';

export interface FileFlags extends ColumnFlags, Simulation {
  readonly levels?: readonly number[];
  readonly sides?: readonly Side[];
  readonly from?: Day;
  readonly to?: Day;
  readonly json?: boolean;
  readonly sign?: Sign;
  readonly horizon?: number;
}

/** A VaR can be a gain now and then, so the sign is that of a clear majority. */
function detectSign(source: string, { name, values }: NumericColumn): Sign {
  const positive = values.filter((value) => value > 0).length;
  const negative = values.filter((value) => value < 0).length;
  if (positive >= 3 * negative) return 'positive';
  if (negative >= 3 * positive) return 'negative';
  throw new InputError(
    `${source}: "${name}" has ${counted(positive, 'positive value')} and ${counted(negative, 'negative one')}. ` +
      'Say which sign is a loss with --sign positive or --sign negative.',
  );
}

/** The rows of the period that can be scored, and how many others it has. */
function scoredRows({ source, days }: Columns, columns: VarColumns, { from, to }: FileFlags): { rows: number[]; skipped: number } {
  const bounded = from !== undefined || to !== undefined;
  if (bounded && !days) throw new InputError(`${source} has no dates, so --from and --to cannot apply. Leave them out.`);
  const inPeriod = [...columns.var.values.keys()].filter((row) => !days || (days[row] >= (from ?? -Infinity) && days[row] <= (to ?? Infinity)));
  const rows = inPeriod.filter((row) => Number.isFinite(columns.outcome.values[row]) && Number.isFinite(columns.var.values[row]));
  if (rows.length > 0) return { rows, skipped: inPeriod.length - rows.length };
  const span = bounded && days?.length ? ` in that period. Its dates run from ${toIso(days[0])} to ${toIso(days[days.length - 1])}` : '';
  throw new InputError(`${source} has no row with both "${columns.outcome.name}" and "${columns.var.name}"${span}.`);
}

/** Signs of a mistake in the file, which would otherwise show only as a strange verdict. */
function doubtsAbout({ loss, var: valueAtRisk, es }: VarSeries, columns: VarColumns): string[] {
  const doubts: string[] = [];
  const ratio = quantile(valueAtRisk.map(Math.abs), 0.5) / mean(loss.map(Math.abs));
  if (loss.length >= 20 && Number.isFinite(ratio) && (ratio > 50 || ratio < 0.2)) {
    doubts.push(`"${columns.var.name}" is ${significant(ratio, 3)} times the typical size of "${columns.outcome.name}". Are they in the same units?`);
  }
  const below = es.filter((value, t) => value < valueAtRisk[t]).length;
  if (below > 0) doubts.push(`ES is smaller than VaR on ${counted(below, 'day')}. Are they swapped, or at different levels?`);
  return doubts;
}

/** `tailwatch backtest FILE`. */
export async function backtestFile(path: string, flags: FileFlags): Promise<void> {
  const { levels = [], sides = ['long'], horizon = 1, draws, seed } = flags;
  if (levels.length !== 1) throw new InputError('give the one confidence level of the file’s VaR, as in --level 0.99.');
  if (sides.length !== 1) throw new InputError('a VaR series has one side. Give --side long or --side short.');
  const [[level], [side]] = [levels, sides];

  const file = await readColumns(path, readOptionsFrom(flags));
  const columns = chooseColumns(file, level, flags);
  const { rows, skipped } = scoredRows(file, columns, flags);
  const sign = flags.sign ?? detectSign(file.source, columns.var);
  const esSign = columns.es && (flags.sign ?? detectSign(file.source, columns.es));
  const take = (column: NumericColumn | undefined, negate: boolean): Float64Array =>
    Float64Array.from(rows, (row) => (column ? column.values[row] * (negate ? -1 : 1) : NaN));
  const fallIsLoss = !columns.outcomeIsLoss && lossSign(side) < 0;
  const series: VarSeries = {
    level,
    horizon,
    loss: take(columns.outcome, fallIsLoss),
    var: take(columns.var, sign === 'negative'),
    es: take(columns.es, esSign === 'negative'),
    sigma: columns.sigma && take(columns.sigma, false),
  };
  const warnings = doubtsAbout(series, columns).map((doubt) => `${file.source}: ${doubt}`);
  reportReading({ summary: file.summary, warnings }, file.rejects);

  const result = backtest(series, { draws, seed });
  const [from, to] = [rows[0], rows[rows.length - 1]].map((row) => file.days && toIso(file.days[row]));
  const written = (column: NumericColumn, as: Sign): string => `a ${as} "${column.name}"`;
  const convention =
    `A loss is ${written(columns.outcome, fallIsLoss ? 'negative' : 'positive')}, ${written(columns.var, sign)}` +
    `${columns.es && esSign ? `, ${written(columns.es, esSign)}` : ''} (${flags.sign ? 'as --sign says' : 'detected; --sign overrides'}).`;

  if (flags.json) {
    const names = { outcome: columns.outcome.name, var: columns.var.name, es: columns.es?.name ?? null, sigma: columns.sigma?.name ?? null };
    const about = { source: file.source, level, side, horizon, from, to, columns: names, sign, convention, skipped };
    console.log(JSON.stringify(snakeCased({ ...about, ...result, draws, seed, warnings }), null, 2));
    return;
  }
  const { header, rows: tests } = suiteTable(result);
  const lines = [
    `${file.source}: ${levelLabel(level)} VaR, ${side}, ${counted(rows.length, 'day')}${from ? `, ${from} to ${to}` : ''}`,
    convention,
    ...(skipped > 0 ? [`Left out: ${counted(skipped, 'row')} without both an outcome and a VaR.`] : []),
    '',
    `${counted(result.exceedances, 'exceedance')} (${percent(result.exceedances / rows.length)}) against ` +
      `${fixed(result.expectedExceedances, 1)} expected. Basel zone: ${result.zone}.`,
  ];
  console.log(`${lines.map(printable).join('\n')}\n\n${table(header, tests)}`);
}
