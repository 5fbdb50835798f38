import { expect, test } from 'vitest';
import { gevQuantile, gevReturnLevel } from '../../src/models/unconditional/gev.js';
import { tailwatchJson } from '../support/cli-json.js';
import { dataPath, dataTest } from '../support/data.js';
import { expectNear } from '../support/expect-near.js';

const withErrors = ({ estimates }, scales = [1, 1, 1]) =>
  estimates.flatMap(({ value, hessian_error }, p) => [scales[p] * value, scales[p] * hessian_error]);

dataTest('Coles (2001): the annual maxima of Port Pirie', async () => {
  const { gev } = await tailwatchJson('extremes', dataPath('benchmarks/port-pirie.csv'), '--maxima');
  expectNear(withErrors(gev), [3.8747, 0.0279, 0.198, 0.0202, -0.0501, 0.0983], 1e-4);
});

dataTest('Coles (2001): rainfall above 30 mm', async () => {
  const flags = '--values returns --sides short --threshold 30 --block 365';
  const [{ pot }] = (await tailwatchJson('extremes', dataPath('benchmarks/rain.csv'), flags)).sides;
  const [scale, scaleError, ...shape] = withErrors(pot).slice(2);
  expect(pot.observations).toBe(152);
  expectNear([scale], [7.44], 5e-3);
  expectNear([scaleError, ...shape], [0.959, 0.184, 0.101], 5e-4);
});

dataTest('Kim and Lee (2005): the left tail of the KOSPI, as R’s evd fits it', async () => {
  const flags = '--to 2003-12-31 --sides long --threshold 2.418% --levels 0.99';
  const [{ gev, pot, risk }] = (await tailwatchJson('extremes', dataPath('prices/kospi.csv'), flags)).sides;
  const inPercent = [100, 100, 1];
  expect([gev.observations, pot.observations]).toEqual([288, 322]);
  expectNear(withErrors(gev, inPercent), [1.7576, 0.0728, 1.0569, 0.061, 0.2797, 0.0586], 2e-4);
  expectNear([gev.log_likelihood - 288 * Math.log(100)], [-516.576], 5e-4);
  expectNear(withErrors(pot, inPercent).slice(2), [1.3533, 0.1047, 0.0244, 0.0537], 1e-4);
  expect(risk).toMatchObject([
    { normal: { exceedances: 136 }, pot: { exceedances: 63, var: expect.closeTo(0.04565, 5) } },
  ]);
});

test('Kim and Lee (2005): return levels and daily VaR from the paper’s own parameters', () => {
  const monthly = { location: 1.648, scale: 1.006, shape: 0.2807 };
  const ours = [
    ...[3, 5, 10, 50, 100].map((years) => gevReturnLevel(monthly, 12 * years)),
    ...[0.95, 0.99, 0.999].map((level) => gevQuantile(monthly, 22, level)),
  ];
  expectNear(ours, [7.822, 9.344, 11.78, 19.64, 24.27, 1.528, 3.538, 8.525], { relative: 1e-3 });
});
