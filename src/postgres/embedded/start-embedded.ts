import pg from 'pg';
import { claim, claimants, withLock } from './claims.js';
import { OWNER } from './create-cluster.js';
import { type Directory, openDirectory, readPasswords } from './directory.js';
import { ensureRunning, HOST, stop } from './postmaster.js';

const READER = 'tailwatch_analyst';

export interface EmbeddedServer {
  readonly url: string;
  /** A login with no rights but those of the role `tailwatch_reader`. */
  readonly readerUrl: string;
  /** Stops the server, unless another live process still uses it. */
  release(): Promise<void>;
}

/** Starts a Postgres server on the data in `path`, or joins the one that runs there, whoever started it. */
export async function startEmbedded(path: string): Promise<EmbeddedServer> {
  const directory = openDirectory(path);
  return withLock(directory.lock, async () => {
    const withdraw = claim(directory.users);
    try {
      const port = await ensureRunning(directory);
      const { owner, reader } = readPasswords(directory);
      const urlOf = (login: string): string => `postgres://${login}@${HOST}:${port}/postgres?sslmode=disable`;
      const url = urlOf(`${OWNER}:${owner}`);
      await ensureReader(url, reader);
      return {
        url,
        readerUrl: urlOf(`${READER}:${reader}`),
        release: () => withLock(directory.lock, () => leave(directory, withdraw)),
      };
    } catch (error) {
      await leave(directory, withdraw);
      throw error;
    }
  });
}

async function leave(directory: Directory, withdraw: () => void): Promise<void> {
  withdraw();
  if (claimants(directory.users).length === 0) await stop(directory);
}

async function ensureReader(url: string, password: string): Promise<void> {
  // A lost connection also fails the query that is waiting.
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  try {
    const { rowCount } = await client.query('SELECT FROM pg_roles WHERE rolname = $1', [READER]);
    if (rowCount !== 0) return;
    await client.query(`
      CREATE ROLE tailwatch_reader NOLOGIN;
      CREATE ROLE ${READER} LOGIN PASSWORD ${client.escapeLiteral(password)} IN ROLE tailwatch_reader;
      ALTER ROLE ${READER} SET default_transaction_read_only = on`);
  } finally {
    await client.end();
  }
}
