// How fast, and in how much memory, a price file is read.
//   node scripts/time-reading.js FILE     any file or folder
//   node scripts/time-reading.js ROWS     a generated long file of so many rows, for 2,000 assets
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openPrices } from '../dist/files/read-prices.js';
import { Random } from '../dist/math/random.js';
import { weekdays } from '../test/support/market.js';

const ASSETS = 2000;

function generate(path, rows) {
  const random = new Random(1);
  const closes = new Array(ASSETS).fill(100);
  appendFileSync(path, 'date,asset,close\n');
  for (const date of weekdays(rows / ASSETS)) {
    const lines = closes.map(
      (close, a) => `${date},A${a},${(closes[a] = close * Math.exp(0.01 * random.normal())).toFixed(4)}\n`,
    );
    appendFileSync(path, lines.join(''));
  }
}

async function measure(path) {
  const [started, before] = [performance.now(), process.cpuUsage()];
  const files = await openPrices([path], {}, () => ({ returns: 'log', zone: 'UTC' }));
  const checked = performance.now();
  let prices = 0;
  for (const file of files) for await (const batch of file.batches()) prices += batch.prices.length;
  const [checking, all] = [checked, performance.now()].map((ms) => Math.round(ms - started));
  const { user, system } = process.cpuUsage(before);
  const cpu = Math.round((user + system) / 1000);
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(
    `${prices} prices: checked in ${checking} ms, all delivered in ${all} ms, CPU ${cpu} ms, peak memory ${peak} MiB`,
  );
}

const [, , what = '10000000'] = process.argv;
if (/^\d+$/.test(what)) {
  const folder = mkdtempSync(join(tmpdir(), 'tailwatch-'));
  try {
    const path = join(folder, 'long.csv');
    generate(path, Number(what));
    // In a process of its own, so that the peak is the reader's.
    process.exitCode = spawnSync(process.execPath, [fileURLToPath(import.meta.url), path], { stdio: 'inherit' }).status;
  } finally {
    rmSync(folder, { recursive: true });
  }
} else await measure(what);
