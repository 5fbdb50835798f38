import type pg from 'pg';

/** Does the work that autovacuum would find due. A server that is up for seconds at a time never gets round to it. */
export async function tidy(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ command: string }>(
    `select format('%s %s', work, relid::regclass) as command
     from pg_stat_user_tables, lateral (values
       ('vacuum', n_dead_tup > 1000 + 0.2 * n_live_tup),
       ('analyze', n_mod_since_analyze > 1000 + 0.2 * n_live_tup or (n_live_tup > 0 and analyze_count = 0))
     ) w (work, due)
     where due`,
  );
  for (const { command } of rows) await client.query(command);
}
