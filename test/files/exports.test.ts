import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { readSeries } from '../../src/files/read-series.js';
import { column, dataPath, dataTest } from '../support/data.js';
import { read, readPaths } from './reading.js';

dataTest.for([
  ['yahoo.csv', 177, 'yahoo 2018-06-01 50074.4375'],
  ['yfinance.csv', 1006, 'AAPL 2020-01-02 72.53852844238281'],
  ['investing-en.csv', 3369, 'investing-en 2025-03-23 84766'],
  ['investing-ko.csv', 4144, 'investing-ko 2023-10-06 2408.73'],
  ['investing-pt.csv', 4999, 'investing-pt 2023-08-07 119380'],
  ['nasdaq.csv', 2518, 'nasdaq 2020-02-28 273.36'],
  ['fred.csv', 8290, 'DCOILWTICO 1986-01-03 26'],
  ['ecb.csv', 217_555, 'USD 2026-04-13 1.1684'],
  ['krx.csv', 2463, 'krx 2021-11-09 2954.29'],
  ['nse.csv', 248, 'nse 2025-09-05 1375'],
  ['wsj.csv', 10_792, 'wsj 1978-01-03 93.82'],
  ['bloomberg.xlsx', 3543, 'bloomberg 2000-10-02 1436.23'],
] as const)('%s loads with no flags', async ([name, count, known]) => {
  const { quotes, rejects, warnings } = await readPaths([dataPath(`exports/${name}`)]);
  expect({ count: quotes.length, rejects, warnings }).toEqual({ count, rejects: [], warnings: [] });
  expect(quotes.includes(known)).toBe(true);
});

dataTest.for(['investing-en', 'investing-pt', 'nasdaq', 'wsj'])(
  '%s gives the same closes under headings in no known language',
  async (name) => {
    const path = dataPath(`exports/${name}.csv`);
    const [header, ...rows] = readFileSync(path, 'utf8').split('\n');
    const unknown = header.split(',').map((_, at) => `q${at}`);
    const [before, after] = [
      await readPaths([path]),
      await read([unknown.join(), ...rows].join('\n'), { asset_name: name }),
    ];
    expect(after.quotes.join()).toBe(before.quotes.join());
  },
);

dataTest.for([
  ['caviar', false, ['GM', 'IBM', 'SP500']],
  ['dem-gbp', false, ['dem-gbp']],
  ['nikkei', true, ['nikkei']],
  ['port-pirie', false, ['sea_level']],
  ['rain', false, ['rain']],
] as const)('the benchmark series %s is read as it is', async ([name, dated, names]) => {
  const file = `benchmarks/${name}.csv`;
  const series = await readSeries([dataPath(file)], {}, { values: 'returns', returns: 'log' }, () => undefined);
  expect(series.map((one) => [one.name, one.dated])).toEqual(names.map((one) => [one, dated]));
  expect(series.at(-1)!.closes.map(({ close }) => close)).toEqual([...column(file)]);
});
