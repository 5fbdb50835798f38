import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * A temporary folder for a server. When `remove` is called, or this process ends in any way, the process last given to
 * `watch` gets `signal` and the folder goes.
 *
 * @param {string} name
 * @param {NodeJS.Signals} signal
 */
export function serverFolder(name, signal) {
  const path = mkdtempSync(join(tmpdir(), `tailwatch-${name}-`));
  const reaper = spawn(process.execPath, [fileURLToPath(new URL('reaper.js', import.meta.url)), path, signal], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  const ended = once(reaper, 'exit');
  reaper.unref();
  return {
    path,
    /** @param {number} pid 0 once the server has ended */
    watch: (pid) => void reaper.stdin.write(`${pid}\n`),
    async remove() {
      reaper.ref();
      reaper.stdin.end();
      await ended;
    },
  };
}
