import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { identityOf } from './processes.js';

const LOCK_WAIT_MS = 300_000;

/** Leaves a file in `folder` that counts for as long as this process lives. Returns what withdraws it. */
export function claim(folder: string): () => void {
  const file = join(folder, `${identityOf(process.pid)}.${randomBytes(6).toString('hex')}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, '');
  return () => rmSync(file, { force: true });
}

/** The process id behind each claim that still counts. The others are cleared away. */
export function claimants(folder: string): number[] {
  return readdirSync(folder).flatMap((name) => {
    const pid = parseInt(name);
    if (identityOf(pid) === name.split('.')[0]) return [pid];
    rmSync(join(folder, name), { force: true });
    return [];
  });
}

/**
 * Runs `work` in one process at a time. Each claims first and looks second, so two can never both find themselves
 * alone; and no name is used twice, so clearing a dead process's claim cannot remove a live one.
 */
export async function withLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + LOCK_WAIT_MS;
  for (;;) {
    const withdraw = claim(folder);
    try {
      if (claimants(folder).length === 1) return await work();
    } finally {
      withdraw();
    }
    if (Date.now() > deadline) {
      throw new Error(`Process ${claimants(folder).join(', ')} has held ${folder} for five minutes. Resume or end it.`);
    }
    await sleep(10 + 50 * Math.random());
  }
}
