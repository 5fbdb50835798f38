// Times tailwatch beside its Python peers and compares their fits. docs/speed.md explains the method.
import { cpus, loadavg } from 'node:os';
import { Argument, program } from 'commander';
import { FILES } from './data.js';
import { duration, markdownTable } from './figures.js';
import { installPeers } from './python.js';

/** Each is a file in sections/ that exports a `title`, and `run(settings)` giving the rows of a table. */
const SECTIONS = ['garch', 'skewt', 'care', 'dcc', 'garch-quality', 'care-quality', 'pipeline'];
/** It writes several gigabytes, so it runs only when named. */
const ON_REQUEST = ['scale'];

program
  .name('npm run bench --')
  .addArgument(new Argument('[sections...]', 'all but scale by default').choices([...SECTIONS, ...ON_REQUEST]))
  .option('--quick', 'fewer windows: a check, not figures to quote')
  .option('--reuse', "take the peers' answers from an earlier run, to tune our side alone")
  .parse();
const settings = program.opts();

const versions = installPeers();
const caveats = Object.keys(settings).map((flag) => ` Run with --${flag}.`);
if (FILES.length === 1) caveats.push(' TAILWATCH_TEST_DATA is not set, so only the S&P 500 is used.');
console.log(`${cpus()[0].model.trim()}, ${cpus().length} cores, load ${loadavg()[0].toFixed(1)}.${caveats.join('')}`);
console.log(`Node ${process.versions.node}, ${versions}.`);

for (const name of program.args.length > 0 ? program.args : SECTIONS) {
  const { title, run } = await import(`./sections/${name}.js`);
  console.log(`\n### ${title}\n`);
  console.log(markdownTable(await run(settings)));
}
console.log(`\nThe run took ${duration(process.uptime())}.`);
