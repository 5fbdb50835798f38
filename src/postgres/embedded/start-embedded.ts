import pg from 'pg';
import { claim, claimants, withLock } from './claims.js';
import { OWNER } from './create-cluster.js';
import { type Directory, openDirectory, readPasswords } from './directory.js';
import { ensureRunning, HOST, stop } from './postmaster.js';
import { tidy } from './tidy.js';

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
      await withClient(url, (client) => ensureReader(client, reader));
      return {
        url,
        readerUrl: urlOf(`${READER}:${reader}`),
        release: () => withLock(directory.lock, () => leave(directory, withdraw, url)),
      };
    } catch (error) {
      await leave(directory, withdraw);
      throw error;
    }
  });
}

async function leave(directory: Directory, withdraw: () => void, url?: string): Promise<void> {
  withdraw();
  if (claimants(directory.users).length > 0) return;
  // What is not tidied now is still due next time.
  if (url) await withClient(url, tidy).catch(() => undefined);
  await stop(directory);
}

async function withClient(url: string, work: (client: pg.Client) => Promise<void>): Promise<void> {
  // A lost connection also fails the query that is waiting.
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  await work(client).finally(() => client.end());
}

async function ensureReader(client: pg.Client, password: string): Promise<void> {
  const { rowCount } = await client.query('SELECT FROM pg_roles WHERE rolname = $1', [READER]);
  if (rowCount !== 0) return;
  await client.query(`
    CREATE ROLE tailwatch_reader NOLOGIN;
    CREATE ROLE ${READER} LOGIN PASSWORD ${client.escapeLiteral(password)} IN ROLE tailwatch_reader;
    ALTER ROLE ${READER} SET default_transaction_read_only = on`);
}
