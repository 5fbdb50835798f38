import { InputError } from '../../errors.js';
import { type Day, dayOf, today } from '../../prices/day.js';
import { type AssetRules, nameProblem, priceProblem } from '../../prices/price.js';
import { DateReader, ORDER_NAMES, type Stamp, dayInZone } from '../cells/date-reader.js';
import { type Order, parseTime } from '../cells/dates.js';
import { NumberReader } from '../cells/number-reader.js';
import { type DecimalMark, isMissing, looksNumeric } from '../cells/numbers.js';
import { detached, quoted } from '../cells/plain-text.js';
import { readHeading } from '../layout/headings.js';
import { type Block, type Layout, type Place, type Purpose, signatureOf } from '../layout/layout.js';
import { LIMITS } from '../limits.js';
import { type Cell, type Row, type Table, isBlank, textOf } from '../tables/table.js';

/** Everything that decides what a file's rows mean. */
export interface Reading {
  readonly table: Table;
  readonly layout: Layout;
  readonly purpose: Purpose;
  readonly order: Order;
  readonly mark: DecimalMark;
  /** In which instants become dates, whatever their asset. */
  readonly zone?: string;
  rulesFor(asset: string): AssetRules;
}

export interface Asset {
  /** Counted from 0 within one pass. */
  readonly id: number;
  readonly name: string;
  readonly rules: AssetRules;
  readonly problem: string | null;
  /** Its latest value in the order of the file. */
  last: number;
}

/** One value. The object is reused, so a sink copies what it keeps. */
export interface Entry {
  asset: Asset;
  row: Row;
  column: number;
  /** In a file without dates, the row's number from 0. */
  day: Day;
  /** Orders the rows of one day. */
  ms: number;
  close: number;
  split: number | undefined;
  dividend: number | undefined;
  revision: number | undefined;
}

export interface Sink {
  entry(entry: Readonly<Entry>): void;
  reject(row: Row, reason: string, column?: Place): void;
  /** After its reject, a number that cannot be a price. */
  refused?(entry: Readonly<Entry>): void;
}

const LONGEST_FOOTER = 200;
const ORDINARY_FROM = dayOf(1900, 1, 1);
const TOTAL = /^(total|sum|average|mean|gesamt|summe|итого|合計|合计|합계)(?!\p{L})/iu;

/** Turns the rows of one pass into entries and rejects. */
export class RowReader {
  readonly dates: DateReader;
  readonly numbers: NumberReader;
  readonly counts = { rows: 0, missing: 0, short: 0, notes: 0, instants: 0 };
  private readonly assets = new Map<string, Asset>();
  private readonly byCell = new Map<Cell, Asset>();
  private readonly columnAssets: Asset[][];
  private readonly entry: Entry;
  private readonly now = today();
  /** Rows without a date since the last row with one: rejects if another follows, and else perhaps a footer. */
  private undated: { readonly row: Row; readonly text: string }[] = [];

  constructor(
    private readonly reading: Reading,
    private readonly sink: Sink,
  ) {
    const { table, layout, order, mark } = reading;
    this.dates = new DateReader({ order, bareNumbers: layout.bareNumbers, from1904: table.from1904 ?? false });
    this.numbers = new NumberReader(mark);
    this.columnAssets = layout.blocks.map(({ series }) => series.map(({ name }) => this.assetNamed(name)));
    const [[asset]] = this.columnAssets;
    const none = { split: undefined, dividend: undefined, revision: undefined };
    this.entry = { asset, row: { line: 0, cells: [] }, column: 0, day: 0, ms: 0.5, close: 0.5, ...none };
  }

  read(rows: readonly Row[]): void {
    const { firstLine, blocks } = this.reading.layout;
    for (const row of rows) {
      if (row.line < firstLine) continue;
      for (let b = 0; b < blocks.length; b++) this.readBlock(row, blocks[b], this.columnAssets[b]);
    }
  }

  /** After the last row. */
  finish(): void {
    const { series } = this.reading.layout.blocks[0];
    for (const { row, text } of this.undated.splice(0)) {
      const cells = row.cells.map(textOf);
      const valued = series.some(({ index }) => looksNumeric(cells[index] ?? ''));
      const wordy = cells.some((cell) => /\p{L}{3}/u.test(cell));
      const data = valued ? isMissing(text) || /^#|^\P{L}*\d|\d\D+\d/u.test(text) : /^\d/.test(text) && !wordy;
      if (data && !cells.some((cell) => TOTAL.test(cell))) this.sink.reject(row, this.dateProblem(text));
      else this.counts.notes++;
    }
  }

  private assetNamed(name: string): Asset {
    const known = this.assets.get(name);
    if (known) return known;
    if (this.assets.size > LIMITS.assets) {
      throw new InputError(
        `${this.reading.table.source} has more than ${LIMITS.assets.toLocaleString('en-US')} assets, which is the limit.`,
      );
    }
    const problem = this.reading.purpose === 'columns' ? null : nameProblem(name);
    const asset = { id: this.assets.size, name, rules: this.reading.rulesFor(name), problem, last: NaN };
    this.assets.set(name, asset);
    return asset;
  }

  private assetIn(cell: Cell): Asset {
    let asset = this.byCell.get(cell);
    if (asset) return asset;
    const { renamed } = this.reading.layout;
    const text = textOf(cell);
    asset = this.assetNamed(text === renamed?.[0] ? renamed[1] : detached(text).normalize());
    if (this.byCell.size > 2 * LIMITS.assets) this.byCell.clear();
    this.byCell.set(typeof cell === 'string' ? detached(cell) : cell, asset);
    return asset;
  }

  private dateProblem(text: string): string {
    if (text === '') return 'the date is missing';
    const expected = this.dates.ordered ? `. Expected ${ORDER_NAMES[this.reading.order]}, as on the other lines` : '';
    return `${quoted(text)} is not a date${expected}`;
  }

  private numberProblem(text: string): string {
    const mark = looksNumeric(text) ? ` with a decimal ${this.reading.mark}, as on the other lines` : '';
    return `${quoted(text)} is not a number${mark}`;
  }

  private setAside(row: Row, text: string, { series }: Block): void {
    const { above, blocks } = this.reading.layout;
    if (blocks.length > 1 && text === '' && series.every(({ index }) => isMissing(textOf(row.cells[index])))) return;
    if (isBlank(row)) return;
    const cells = row.cells.map(textOf);
    if (above.has(signatureOf(cells)) || /^(#(?![A-Z/#]{3})|```)/.test(cells[0])) this.counts.notes++;
    else this.undated.push({ row, text });
    if (this.undated.length > LONGEST_FOOTER) this.rejectUndated(false);
  }

  private rejectUndated(dataFollows: boolean): void {
    for (const { row, text } of this.undated.splice(0)) {
      const headings = row.cells.slice(0, 20).map((cell) => readHeading(textOf(cell)));
      const header = headings.some(({ role, owner }) => role === 'date' && owner === '') && headings.length > 1;
      if (dataFollows && header) {
        throw new InputError(
          `${this.reading.table.source} line ${row.line}: another table with other headings begins here. Give it a file of its own.`,
        );
      }
      this.sink.reject(row, this.dateProblem(text));
    }
  }

  /** A row with too many cells stands if the surplus is a remark or empty, and not a piece of a number. */
  private surplusProblem({ cells }: Row, { series }: Block): string | undefined {
    const { width, numbersWidth } = this.reading.layout;
    const commas = this.reading.table.delimiter === ',';
    const cut = ({ index }: Place): boolean =>
      index + 1 >= numbersWidth && /^\D?\d{1,3},\d{3}(\.\d+)?$/.test(`${cells[index]},${cells[index + 1]}`);
    const numbers = cells.slice(width).some((cell) => cell !== '' && looksNumeric(textOf(cell)));
    if (!numbers && !(commas && series.some(cut))) return undefined;
    const hint = commas ? '. A number with a comma in it needs quotes' : '';
    return `the row has ${cells.length} cells where ${width} are expected${hint}`;
  }

  private readBlock(row: Row, block: Block, assets: readonly Asset[]): void {
    const { layout, table, purpose } = this.reading;
    const { cells, line } = row;
    const { entry, sink } = this;
    const { dates, series } = block;

    let stamp: Stamp | null = null;
    if (dates.length > 0) {
      const cell =
        dates.length === 1 ? (cells[dates[0].index] ?? '') : dates.map(({ index }) => textOf(cells[index])).join('-');
      stamp = this.dates.read(cell, line);
      if (!stamp) return this.setAside(row, textOf(cell), block);
      if (this.undated.length > 0) this.rejectUndated(true);
    } else if (isBlank(row)) return;
    else if (isNote(row, layout)) return void this.counts.notes++;

    const ordinal = this.counts.rows++;
    const short = table.delimiter !== undefined && cells.length < layout.numbersWidth;
    const long = table.delimiter !== undefined && cells.length > layout.width;
    if (short) this.counts.short++;
    const problem = (long ? this.surplusProblem(row, block) : undefined) ?? this.readActions(row);
    if (problem) return sink.reject(row, problem);
    entry.row = row;
    entry.ms = (stamp?.ms ?? 0) + (layout.time ? parseTime(textOf(cells[layout.time.index])) || 0 : 0);
    if (stamp?.instant) this.counts.instants++;

    for (let s = 0; s < series.length; s++) {
      const { index } = series[s];
      const cell = cells[index] ?? '';
      const close = this.numbers.read(cell, line);
      const column = series.length > 1 || layout.blocks.length > 1 ? series[s] : undefined;
      if (Number.isNaN(close)) {
        const text = textOf(cell);
        if (text !== '' && !isMissing(text)) sink.reject(row, this.numberProblem(text), column);
        else if (entry.split ?? entry.dividend) sink.reject(row, 'a split or a dividend needs the price of its day');
        else if (short && !column && index >= cells.length && cells.length > 1)
          sink.reject(row, 'the row ends before its price');
        else this.counts.missing++;
        continue;
      }
      const asset = layout.asset ? this.assetIn(cells[layout.asset.index] ?? '') : assets[s];
      entry.asset = asset;
      entry.column = index;
      entry.day = !stamp ? ordinal : stamp.instant ? this.dayOfInstant(stamp, asset) : stamp.day;
      entry.close = close;
      const priced = purpose === 'prices' || purpose === 'series';
      const refusal =
        asset.problem ??
        (priced ? this.priceProblem(stamp !== null, short) : Number.isFinite(close) ? null : 'the number is too large');
      if (refusal !== null) {
        sink.reject(row, refusal, column);
        if (asset.problem === null) sink.refused?.(entry);
        continue;
      }
      asset.last = close;
      sink.entry(entry);
    }
  }

  private priceProblem(dated: boolean, short: boolean): string | null {
    const { asset, day, close, split, dividend } = this.entry;
    // A short row may have lost a cell anywhere, so its values must bear out their columns.
    if (short && Math.abs(Math.log(close / asset.last)) > Math.log(1.25)) {
      return `the row is short of cells, and ${close} is far from the price before it, ${asset.last}`;
    }
    const ordinary = close > 1e-9 && close < 1e15 && day >= ORDINARY_FROM && day <= this.now;
    if (ordinary && split === undefined && dividend === undefined) return null;
    return priceProblem(
      { asset: asset.name, day: dated ? day : 0, close, split, dividend },
      asset.rules.returns,
      this.now,
    );
  }

  /** Midnight is how programs write a date, so only an option moves it to another zone. */
  private dayOfInstant(stamp: Stamp, { rules }: Asset): Day {
    const { zone } = this.reading;
    if (zone !== undefined) return dayInZone(stamp, zone);
    return rules.zone === 'UTC' || stamp.midnight ? stamp.day : dayInZone(stamp, rules.zone);
  }

  /** Sets the entry's split, dividend and revision, or says which is unreadable. */
  private readActions({ cells, line }: Row): string | undefined {
    const { layout } = this.reading;
    if (!layout.split && !layout.dividend && !layout.revision) return undefined;
    for (const part of ['split', 'dividend', 'revision'] as const) {
      const cell = layout[part] ? (cells[layout[part].index] ?? '') : '';
      const text = textOf(cell);
      const ratio = part === 'split' ? /^([\d.,]+) ?(?::|\/|-?for-?) ?([\d.,]+)$/i.exec(text) : null;
      const value = ratio
        ? this.numbers.read(ratio[1], line) / this.numbers.read(ratio[2], line)
        : this.numbers.read(cell, line);
      if (!Number.isFinite(value) && !isMissing(text)) return `the ${part} ${this.numberProblem(text)}`;
      // Vendors fill the days without one with 0, or for a split with 1.
      const none = Number.isNaN(value) || (part !== 'revision' && value === 0) || (part === 'split' && value === 1);
      this.entry[part] = none ? undefined : value;
    }
    return undefined;
  }
}

/** In a table without dates: a comment, a total or the headings again. */
function isNote(row: Row, { above }: Layout): boolean {
  const first = textOf(row.cells[0]);
  if (!/^[#`\p{L}]/u.test(first)) return false;
  return /^(#(?![A-Z/#]{3})|```)/.test(first) || TOTAL.test(first) || above.has(signatureOf(row.cells.map(textOf)));
}
