import { type Day, toIso } from '../prices/day.js';
import { type Series, endOf, indexOfDay, slice } from '../prices/series.js';
import { CopyRows, copyStream } from './copy-rows.js';
import type { Session, Transaction } from './database.js';

/** Small enough to stay inside its row, so that a night rewrites about a kilobyte per asset. */
const BLOCK = 128;

const blockOf = (index: number): number => Math.floor(index / BLOCK);

/** The last block that starts before `r.day`, found from the newest end, where nearly every look-up lands. */
const BLOCK_BEFORE = `coalesce((
  select block from tailwatch.return_blocks where asset_id = r.id and first_date < r.day order by block desc limit 1), 0)`;

interface Packed {
  first: number;
  days: Buffer | null;
  returns: Buffer | null;
  members: Buffer | null;
}

async function load(session: Session, ranges: string, parameters: readonly unknown[]): Promise<Series[]> {
  const rows = await session.query<Packed>(
    `with ranges as materialized (${ranges})
     select r.first, b.* from ranges r cross join lateral (
       select string_agg(days, '') as days, string_agg(returns, '') as returns, string_agg(members, '') as members
       from (select * from tailwatch.return_blocks where asset_id = r.id and block between r.first and r.last order by block) b
     ) b order by r.n`,
    parameters,
  );
  const aligned = (bytes: Buffer | null): ArrayBuffer => new Uint8Array(bytes ?? []).buffer;
  return rows.map(({ first, days, returns, members }) => ({
    start: first * BLOCK,
    days: new Int32Array(aligned(days)),
    returns: new Float64Array(aligned(returns)),
    members: members ? new Float64Array(aligned(members)) : undefined,
  }));
}

/** For each request, the stored returns of at least indices `from` up to `to`. */
export function loadRanges(
  session: Session,
  requests: readonly { id: number; from: number; to: number }[],
): Promise<Series[]> {
  return load(session, 'select * from unnest($1::int[], $2::int[], $3::int[]) with ordinality r (id, first, last, n)', [
    requests.map(({ id }) => id),
    requests.map(({ from }) => blockOf(from)),
    requests.map(({ to }) => blockOf(to - 1)),
  ]);
}

/** For each request, the stored returns from at least a block before `day` (from the first when undefined) to the last. */
export function loadTails(session: Session, requests: readonly { id: number; day?: Day }[]): Promise<Series[]> {
  return load(
    session,
    `select id, greatest(${BLOCK_BEFORE} - 1, 0) as first, 2147483647 as last, n
     from unnest($1::int[], $2::date[]) with ordinality r (id, day, n)`,
    [requests.map(({ id }) => id), requests.map(({ day }) => (day === undefined ? '-infinity' : toIso(day)))],
  );
}

/** For each request, the index of the first stored return dated `day` or later. */
export async function indicesOfDays(
  session: Session,
  requests: readonly { id: number; day: Day }[],
): Promise<number[]> {
  if (requests.length === 0) return [];
  const blocks = await load(
    session,
    `select id, first, first as last, n from unnest($1::int[], $2::date[]) with ordinality r (id, day, n),
       lateral (select ${BLOCK_BEFORE} as first offset 0) b`,
    [requests.map(({ id }) => id), requests.map(({ day }) => toIso(day))],
  );
  return blocks.map((block, i) => indexOfDay(block, requests[i].day));
}

/** A portfolio's whole history, without its members'. */
export async function loadOwnReturns(session: Session, id: number): Promise<Series> {
  const [row] = await session.query<Pick<Packed, 'days' | 'returns'>>(
    `select string_agg(days, '' order by block) as days, string_agg(returns, '' order by block) as returns
     from tailwatch.return_blocks where asset_id = $1`,
    [id],
  );
  const [days, returns] = [row.days, row.returns].map((bytes) => new Uint8Array(bytes ?? []).buffer);
  return { start: 0, days: new Int32Array(days), returns: new Float64Array(returns) };
}

/** Replaces each asset's stored returns from index `from` with those of `series`, which covers that whole block. */
export async function replaceReturns(
  tx: Transaction,
  edits: readonly { id: number; from: number; series: Series }[],
): Promise<void> {
  if (edits.length === 0) return;
  await tx.query(
    `delete from tailwatch.return_blocks b using unnest($1::int[], $2::int[]) e (id, block)
     where b.asset_id = e.id and b.block >= e.block`,
    [edits.map(({ id }) => id), edits.map(({ from }) => blockOf(from))],
  );
  const bytes = (array: Int32Array | Float64Array): Uint8Array =>
    new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  const rows = new CopyRows();
  for (const { id, from, series } of edits) {
    for (let block = blockOf(from); block * BLOCK < endOf(series); block++) {
      const { days, returns, members } = slice(series, block * BLOCK, (block + 1) * BLOCK);
      rows
        .row(6)
        .integer(id)
        .integer(block)
        .date(days[0])
        .bytes(bytes(days))
        .bytes(bytes(returns))
        .bytes(members && bytes(members));
    }
  }
  await tx.copy('copy tailwatch.return_blocks from stdin (format binary)', copyStream([rows.finish()]));
}
