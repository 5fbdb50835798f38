import * as fs from 'node:fs';
import { open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type Account, USE_A_URL } from './binaries.js';
import { createPasswords, type Directory, handOver } from './directory.js';
import { launch } from './launch.js';

export const OWNER = 'tailwatch';
const DRAFT = 'initdb-';
const OPTIONS = [
  `--username=${OWNER}`,
  '--auth=scram-sha-256',
  '--encoding=UTF8',
  '--locale=C',
  '--locale-provider=builtin',
  '--builtin-locale=C.UTF-8',
  '--no-sync',
];

/** Runs initdb in a folder of its own and renames the result, so that the data directory is either whole or absent. */
export async function createCluster(directory: Directory, bin: string, account: Account): Promise<void> {
  fs.writeFileSync(join(directory.root, '.gitignore'), '*\n');
  const draft = fs.mkdtempSync(join(directory.root, DRAFT));
  fs.writeFileSync(join(draft, 'password'), createPasswords(directory).owner, { mode: 0o600 });
  handOver(draft, account);
  const failure = await launch({
    program: join(bin, 'initdb'),
    account,
    folder: draft,
    args: (folder) => [...OPTIONS, `--pgdata=${join(folder, 'data')}`, `--pwfile=${join(folder, 'password')}`],
    logFile: directory.log,
  }).ended;
  if (failure !== null) {
    throw new Error(`Cannot create a database in ${directory.root}: ${failure}. See ${directory.log}. ${USE_A_URL}`);
  }
  await flush(draft, fs.readdirSync(draft, { recursive: true, encoding: 'utf8' }));
  fs.renameSync(join(draft, 'data'), directory.data);
  await flush(directory.root, ['.']);
}

/** The initdb of a killed process may still be writing its draft; a later start then clears it. */
export async function clearDrafts({ root }: Directory): Promise<void> {
  for (const name of fs.readdirSync(root).filter((name) => name.startsWith(DRAFT))) {
    await rm(join(root, name), { recursive: true, force: true }).catch(() => undefined);
  }
}

/** Flushes several files at a time, where initdb would wait for each of a thousand in turn. */
async function flush(folder: string, names: string[]): Promise<void> {
  const windows = process.platform === 'win32';
  const paths = names.map((name) => join(folder, name)).filter((path) => !windows || fs.statSync(path).isFile());
  const flushNext = async (): Promise<void> => {
    for (let path = paths.pop(); path !== undefined; path = paths.pop()) {
      const file = await open(path, windows ? 'r+' : 'r');
      await file.sync().finally(() => file.close());
    }
  };
  await Promise.all(Array.from({ length: 16 }, flushNext));
}
