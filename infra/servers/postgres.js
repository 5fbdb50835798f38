import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { startEmbedded } from '../../dist/postgres/embedded/start-embedded.js';
import { containerControls, hasDocker } from './containers.js';
import { freePort } from './free-port.js';
import { serverFolder } from './server-folder.js';
import { untilReady } from './until-ready.js';

/**
 * A real Postgres: a container if there is a Docker engine, and otherwise the embedded server. `url` is a superuser's.
 * `stop` and `start` keep the port and the data; `close` removes everything.
 */
export async function startPostgres() {
  return (await hasDocker()) ? inContainer() : embedded();
}

/**
 * The rows of one statement, run on a connection of its own.
 *
 * @param {string} url
 * @param {string} sql
 */
export async function query(url, sql) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  const { rows } = await client.query(sql).finally(() => client.end());
  return rows;
}

async function inContainer() {
  const { PostgreSqlContainer } = await import('@testcontainers/postgresql');
  const started = await new PostgreSqlContainer('postgres:18')
    .withExposedPorts({ container: 5432, host: await freePort() })
    .start();
  const url = started.getConnectionUri();
  return { url, ...(await containerControls(started, () => untilReady(() => query(url, 'SELECT 1')))) };
}

async function embedded() {
  const folder = serverFolder('postgres', 'SIGQUIT');
  let server;
  let pid = 0;
  async function start() {
    server = await startEmbedded(folder.path);
    pid = parseInt(readFileSync(join(folder.path, 'data/postmaster.pid'), 'utf8'));
    folder.watch(pid);
  }
  async function stop({ kill = false } = {}) {
    if (kill && pid > 0) process.kill(pid, 'SIGKILL');
    await server.release();
    pid = 0;
    folder.watch(pid);
  }
  await start();
  return { url: server.url, start, stop, close: () => stop({ kill: true }).then(folder.remove) };
}
