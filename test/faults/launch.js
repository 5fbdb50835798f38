import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const COMMAND = fileURLToPath(new URL('../../bin/tailwatch.js', import.meta.url));
const INJECT = new URL('inject.js', import.meta.url).href;
const LONGEST_MS = 90_000;

/** Starts `tailwatch run` as a process of its own, which cannot outlive `signal` or a minute and a half. */
export function launch(args, env, signal) {
  const child = spawn(process.execPath, ['--import', INJECT, COMMAND, 'run', ...args], {
    env: { ...process.env, TAILWATCH_LOG: 'info', ...env },
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    timeout: LONGEST_MS,
    killSignal: 'SIGKILL',
  });
  const started = Date.now();
  const kill = () => child.kill('SIGKILL');
  signal.addEventListener('abort', kill);
  const run = {
    log: '',
    fired: false,
    running: true,
    send: (name) => child.kill(name),
    /** The exit code, or the signal that ended it. */
    ended: once(child, 'close').then(([code, endedBy]) => {
      run.running = false;
      signal.removeEventListener('abort', kill);
      if (Date.now() - started >= LONGEST_MS) run.hung = true;
      return code ?? endedBy;
    }),
    /** Throws unless it ends by itself in one of these ways. */
    async expect(...endings) {
      const ending = await run.ended;
      if (endings.includes(ending) && !run.hung) return;
      throw new Error(`A run ${run.hung ? 'hung' : `ended with ${ending}, not ${endings.join(' or ')}`}:\n${run.log}`);
    },
  };
  child.stderr.setEncoding('utf8').on('data', (text) => (run.log += text));
  child.stdio[3].on('data', () => (run.fired = true));
  return run;
}
