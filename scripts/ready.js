// Installs and builds whatever is missing or out of date, so that a fresh clone needs no other set-up.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const within = (folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name));

function step(doing, command) {
  console.error(`${doing}…`);
  execSync(command, { cwd: root, stdio: ['ignore', 2, 2] });
}

if (
  modified('node_modules/.package-lock.json') < modified('package-lock.json') ||
  !modified('node_modules/typescript')
) {
  step('Installing', 'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error');
}
const sources = [...within('src'), ...within('wasm'), 'tsconfig.json', 'package-lock.json'];
if (sources.some((path) => modified(path) > modified('dist/.built'))) step('Building', 'node scripts/build.js');
