import type { Session } from '../database.js';

/** The names of every asset that has a model, and of every model, in code-point order. */
export async function listTracked(session: Session): Promise<{ assets: string[]; models: string[] }> {
  const [names] = await session.query<{ assets: string[]; models: string[] }>(`
    select array(select distinct asset collate "C" from risk.models order by 1) as assets,
      array(select distinct model collate "C" from risk.models order by 1) as models`);
  return names;
}
