import { type WrittenDate, isBareNumber, parseDate } from '../cells/dates.js';
import { namesDates, readHeading } from './headings.js';

/** The head of a table as trimmed text. */
export type Grid = readonly (readonly string[])[];

export interface DateColumn {
  readonly index: number;
  /** The row of the grid with its first date, below any heading. */
  readonly first: number;
  /** Whether its dates are serial numbers, 20200131 or seconds since 1970. */
  readonly bareNumbers: boolean;
}

const VALUES_TRIED = 24;

/** Whether numbers advance as dates do, which prices that happen to be valid serial dates do not. */
function advances(dates: readonly WrittenDate[]): boolean {
  const days = dates.map(({ day }) => (typeof day === 'number' ? [day] : Object.values(day)));
  const steps = days.slice(1).map((row, at) => {
    const gaps = row.map((day, order) => day - days[at][order]).filter((gap) => !Number.isNaN(gap));
    return gaps.sort((a, b) => Math.abs(a) - Math.abs(b)).at(0) ?? NaN;
  });
  const whole = dates.every(({ form, time }) => form !== 'serial' || time === dates[0].time);
  if (!whole && !steps.every((step) => step === 0 || step === 1)) return false;
  const moving = steps.filter((step) => step !== 0);
  if (moving.length === 0) return dates[0].form !== 'serial' && dates.length > 1;
  const regular = (step: number): boolean => (step >= 1 && step <= 7) || (step >= 28 && step <= 33);
  return [1, -1].some((way) => moving.filter((step) => regular(way * step)).length >= 0.75 * moving.length);
}

/** Column `index` as a column of dates, if it is one. With `named`, a flag says so and one date is proof enough. */
export function asDates(grid: Grid, index: number, named = false): DateColumn | undefined {
  const filled = [...grid.keys()].filter((at) => grid[at][index]);
  // Titles and headings are at the top and footers at the very end, so the values tried lie between.
  const end = filled.length > 4 * VALUES_TRIED ? filled.length - VALUES_TRIED : filled.length;
  const tried = filled.slice(Math.max(0, end - 2 * VALUES_TRIED), end).map((at) => grid[at][index]);
  const withDigits = tried.filter((text) => /\p{Nd}/u.test(text));
  const dates = withDigits.flatMap((text) => (/^-?\d{1,4}([.,]\d*)?$/.test(text) ? [] : (parseDate(text) ?? [])));
  const written = dates.filter((date) => !isBareNumber(date));
  if (dates.length === 0) return undefined;

  const bareNumbers = written.length < dates.length / 2;
  const isDate = (at: number): boolean => {
    const date = parseDate(grid[at][index]);
    return date !== undefined && (bareNumbers || !isBareNumber(date));
  };
  const headingAt = filled.find((at, n) => {
    if (n > 100 || /^\d/.test(grid[at][index])) return false;
    const heading = readHeading(grid[at][index]);
    return namesDates(heading) && heading.owner === '' && filled.slice(n + 1, n + 4).some(isDate);
  });
  // A date above the headings, or alone on its line, is part of a title.
  const below = filled.filter((at) => at > (headingAt ?? -1));
  const first = below.find(
    (at, n) => isDate(at) && (grid[at].filter(Boolean).length > 1 || n + 1 === below.length || isDate(below[n + 1])),
  );
  if (first === undefined) return undefined;
  const headed = named || grid.slice(0, first).some((row) => namesDates(readHeading(row[index] ?? '')));
  if (!headed && dates.length < withDigits.length / (bareNumbers ? 1.25 : 4)) return undefined;
  return headed || !bareNumbers || advances(dates) ? { index, first, bareNumbers } : undefined;
}
