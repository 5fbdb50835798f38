import { existsSync, readFileSync } from 'node:fs';

export const HAS_PROC = process.platform === 'linux' && existsSync('/proc/self/stat');

/** A file's text, or "" when it is not there. */
export function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ESRCH') return '';
    throw error;
  }
}

export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** Whether the id is taken, be it by a process that has ended and not yet been reaped. */
export function pidExists(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Names a running process, on Linux in a way that a later one with the same id does not share. Null once it has ended. */
export function identityOf(pid: number): string | null {
  if (!HAS_PROC) return pidExists(pid) ? `${pid}-0` : null;
  const stat = textOf(`/proc/${pid}/stat`);
  // proc(5): the state follows the bracketed name, and the start time is 19 fields further on.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return stat === '' || fields[0] === 'Z' ? null : `${pid}-${fields[19]}`;
}
