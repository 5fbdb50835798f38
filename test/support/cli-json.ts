import { expect } from 'vitest';
import { tailwatch } from './cli.js';

/** What a command prints with `--json`. The flags are separated by spaces. */
export async function tailwatchJson(command: string, files: string | string[], flags = '') {
  const { code, stdout, stderr } = await tailwatch([command, files, flags.split(' ').filter(Boolean), '--json'].flat());
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}
