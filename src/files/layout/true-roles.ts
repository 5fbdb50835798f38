import { isCurrency } from '../cells/numbers.js';
import { fold } from '../cells/plain-text.js';
import type { Column } from './frame.js';
import type { Role } from './headings.js';

/** The best first. */
export const CLOSES: readonly Role[] = ['adjusted', 'close', 'settlement', 'last', 'price'];
const NEVER_ASSETS: readonly Role[] = [
  'open',
  'high',
  'low',
  'volume',
  'change',
  'return',
  'other',
  'split',
  'dividend',
];
/** Known words that are also tickers: Lowe's, Opendoor and others. */
const TICKERS =
  /^(low|open|max|min|mid|nav|div|px|hi|lo|pre|son|bas|cls|prc|spot|adj|ltp|oi|wap|var|ret|unit|note|ask)$/i;
/** `Share volume`, `ret_SPX`: a measure of something, even with nothing else to show it. */
const MEASURE = /(volume|(?<![a-z])(change|chg|returns?|rets?|flags?)|_vol)\W*$|^(volume|change|chg|returns?|ret)[_.]/i;
/** So many columns under unknown headings make a wide file, whatever the others are called. */
export const MANY_ASSETS = 20;

/** Beside `HD.Close`, the heading `LOW.Close` is Lowe's close, although each of its words is known. */
function byPattern(columns: readonly Column[]): Column[] {
  const patterns = new Map<string, { role: Role; before: string; after: string; uses: number }>();
  for (const { role, owner, heading } of columns) {
    const at = heading.indexOf(owner);
    if (!role || owner === '' || owner === heading || at < 0) continue;
    const [before, after] = [heading.slice(0, at), heading.slice(at + owner.length)];
    const key = `${before}\n${after}`;
    patterns.set(key, { role, before, after, uses: 1 + (patterns.get(key)?.uses ?? 0) });
  }
  const longestFirst = [...patterns].sort(([a], [b]) => b.length - a.length).slice(0, 50);
  return columns.map((column) => {
    const { heading } = column;
    if (!column.role || column.owner !== '') return column;
    for (const [, { role, before, after, uses }] of longestFirst) {
      if (!heading.startsWith(before) || !heading.endsWith(after)) continue;
      const owner = heading.slice(before.length, heading.length - after.length);
      if ((uses > 1 ? /^[a-z]{1,4}$/i : /^[A-Z]{1,4}$/).test(owner) && !/^(adj|prev)$/i.test(owner))
        return { ...column, role, owner };
    }
    return column;
  });
}

/** Columns whose headings only hold a known word, as "Close Brothers" and LOW do, lose their role. */
export function withTrueRoles(numeric: readonly Column[]): Column[] {
  const columns = byPattern(numeric);
  const plain = columns.filter(({ role }) => !role).length;
  const rolesOf = new Map<string, Set<Role | undefined>>();
  for (const { role, owner } of columns) rolesOf.set(fold(owner), (rolesOf.get(fold(owner)) ?? new Set()).add(role));
  const exact = columns.filter(({ role, owner }) => role && owner === '');
  const unmistakable = exact.some(
    ({ role, heading }) => role && [...CLOSES, ...NEVER_ASSETS].includes(role) && !TICKERS.test(heading),
  );
  const ends = (['high', 'low'] as const).flatMap((end) => exact.find(({ role }) => role === end) ?? []);
  const range = ends.length === 2 && (plain < 3 || !TICKERS.test(ends[0].heading));

  function isTicker(heading: string): boolean {
    const enough = unmistakable || range ? MANY_ASSETS : heading === heading.toUpperCase() ? 1 : 2;
    return plain >= enough && TICKERS.test(heading);
  }
  function isGenuine(role: Role, { owner, heading }: Column): boolean {
    const close = CLOSES.includes(role);
    if (!close && !NEVER_ASSETS.includes(role))
      return owner === '' && (role === 'value' || (role === 'year' && plain < MANY_ASSETS));
    if (owner === '') return !isTicker(heading);
    const others = [...(rolesOf.get(fold(owner)) ?? [])].filter((other) => other !== role);
    if (range || (isCurrency(owner) && heading.endsWith(owner))) return true;
    if (close) return plain === 0 || others.some((other) => other !== undefined);
    return others.length > 0 || MEASURE.test(heading);
  }
  return columns.map((column) =>
    !column.role || isGenuine(column.role, column) ? column : { ...column, role: undefined },
  );
}
