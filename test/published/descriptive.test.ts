import { expect } from 'vitest';
import { tailwatchJson } from '../support/cli-json.js';
import { dataPath, dataTest } from '../support/data.js';

dataTest('Son (2008): the KOSPI’s moments and tests', async () => {
  const { series } = await tailwatchJson('describe', dataPath('prices/kospi.csv'), '--to 2004-09-30');
  const statistic = (value: number, decimals: number) => ({ statistic: expect.closeTo(value, decimals) });
  expect(series[0]).toMatchObject({
    observations: 6975,
    skewness: { value: expect.closeTo(-0.1545, 4) },
    excess_kurtosis: { value: expect.closeTo(4.689, 3) },
    jarque_bera: statistic(6416.8, 1),
    ljung_box: statistic(99.71, 2),
    ljung_box_squares: statistic(2752.0, 1),
    arch_lm: statistic(983.7, 1),
    kolmogorov_smirnov: statistic(0.0791, 4),
    anderson_darling: statistic(104.3, 2),
  });
});
