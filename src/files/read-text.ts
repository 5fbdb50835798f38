import { readFile } from 'node:fs/promises';
import { InputError, messageOf } from '../errors.js';

export async function readText(path: string): Promise<string> {
  return readFile(path, 'utf8').catch((error: unknown) => {
    throw new InputError(`${path}: ${messageOf(error)}`);
  });
}
