import { spawn } from 'node:child_process';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

interface Options {
  cwd?: string;
  env?: Record<string, string>;
  stdin?: string | Buffer;
}

/** Starts the built command, as a user would. */
export function start(args: string[], { cwd, env, stdin }: Options = {}) {
  const child = spawn(process.execPath, [join(projectRoot, 'bin/tailwatch.js'), ...args], {
    cwd,
    env: { ...process.env, DATABASE_URL: undefined, ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => undefined).end(stdin);
  const exited = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (code) => resolve({ code, ...output })),
  );
  return { child, output, exited };
}

/** Runs the built command to its end. */
export const tailwatch = (args: string[], options?: Options) => start(args, options).exited;

/** A folder that is removed when the current test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'tailwatch-'));
  chmodSync(folder, 0o755);
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
