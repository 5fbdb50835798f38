import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { startKafka } from '../../infra/servers/kafka.js';
import { query, startPostgres } from '../../infra/servers/postgres.js';
import { createTopic, kafkaSection, uniqueSettings } from '../../infra/servers/topics.js';

const COMMAND = fileURLToPath(new URL('../../bin/tailwatch.js', import.meta.url));
const REPORT_USAGE = new URL('report-usage.js', import.meta.url).href;

/** One whole `tailwatch` process, from its start to its exit. Its megabytes are the peak resident size. */
export async function measure(...args) {
  const started = performance.now();
  const child = spawn(process.execPath, ['--import', REPORT_USAGE, COMMAND, ...args], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  const [log, usage, [code]] = await Promise.all([text(child.stderr), text(child.stdio[3]), once(child, 'exit')]);
  if (code !== 0) throw new Error(`tailwatch ${args.join(' ')} failed:\n${log}`);
  return { seconds: (performance.now() - started) / 1000, megabytes: JSON.parse(usage).maxRSS / 1024 };
}

/** Gives `work` a way to open sites, each a new database and topic with a pipeline file, on servers of their own. */
export async function withSites(work) {
  const [postgres, broker] = await Promise.all([startPostgres(), startKafka()]);
  const folder = mkdtempSync(join(tmpdir(), 'tailwatch-bench-'));
  try {
    return await work((settings) => openSite(postgres, broker, folder, settings));
  } finally {
    rmSync(folder, { recursive: true, force: true });
    await Promise.all([postgres.close(), broker.close()]);
  }
}

export async function openSite(postgres, broker, folder, settings = {}) {
  const name = `bench_${randomBytes(4).toString('hex')}`;
  await query(postgres.url, `create database ${name}`);
  const db = Object.assign(new URL(postgres.url), { pathname: name }).href;
  const kafka = { ...uniqueSettings(broker.brokers), partitions: 6 };
  await createTopic(kafka, kafka.partitions);
  const write = (suffix, content) => {
    writeFileSync(join(folder, name + suffix), content);
    return join(folder, name + suffix);
  };
  return {
    db,
    kafka,
    write,
    pipeline: write('.yaml', JSON.stringify({ ...settings, db, kafka: kafkaSection(kafka) })),
    sql: (sql) => query(db, sql),
    drop: () => query(postgres.url, `drop database ${name}`),
  };
}
