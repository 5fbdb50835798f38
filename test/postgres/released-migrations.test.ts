import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/cli.js';

// Databases have been written by these. To change the schema, add a migration, and list it here once it is released.
test.each([
  ['001.do.pipeline.sql', 'e641573730b74954'],
  ['002.do.stored-backtests.sql', 'ea27a18d37608852'],
])('%s is as it was released', (name, checksum) => {
  const text = readFileSync(join(projectRoot, 'migrations', name), 'utf8').replaceAll('\r\n', '\n');
  expect(createHash('sha256').update(text).digest('hex').slice(0, 16)).toBe(checksum);
});
