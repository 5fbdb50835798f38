import { expect } from 'vitest';
import { tailwatchJson } from '../support/cli-json.js';
import { dataPath, dataTest } from '../support/data.js';
import { expectNear } from '../support/expect-near.js';

const PAIR = ['samsung', 'lg-electronics'].map((name) => dataPath(`prices/${name}.csv`));
const PERIOD = '--from 2003-01-02 --to 2006-10-31';
const Z_95 = 1.6448536;

// In percent: the log-likelihood, the 95% VaR without the mean, and the area of the 95% region.
dataTest.for([
  ['ewma --lambda estimate', -3806.33, 4.518, 35.4, { lambda: 0.9728 }],
  ['dvec', -3793.85, 4.665, 40.39, { 'B[1,1]': 0.97, 'B[2,1]': 0.959, 'B[2,2]': 0.945 }],
  ['bekk', -3783.92, 4.488, 39.28, { 'A[1,1]': 0.158 }],
  ['ccc', -3807.23, 4.703, 38.34, { rho: 0.571 }],
  ['dcc', -3795.26, 4.7, 38.4, { a: 0.0214, b: 0.969 }],
] as const)('Choi, Park and Hwang (2007): %s', async ([model, logLikelihood, valueAtRisk, area, parameters]) => {
  const fit = await tailwatchJson('fit', PAIR, `--model ${model} --mean var(2) --weights 1,1 --levels 0.95 ${PERIOD}`);
  const estimates = { ...fit.parameters, rho: fit.correlation.next };
  expect(fit).toMatchObject({ observations: 951, status: 'ok' });
  expect(fit.objective - 2 * 949 * Math.log(100)).toBeGreaterThan(logLikelihood - 0.1);
  expectNear([100 * Z_95 * fit.deviation, 1e4 * fit.regions[0].areas[0].ellipse], [valueAtRisk, area], {
    relative: 1e-3,
  });
  expectNear(
    Object.keys(parameters).map((name) => estimates[name]),
    Object.values(parameters),
    6e-4,
  );
});

dataTest('Choi, Park and Hwang (2007): Samsung alone', async () => {
  const { parameters } = await tailwatchJson('fit', PAIR[0], `--model garch-normal --mean ar(2) ${PERIOD}`);
  expectNear([1e4 * parameters.omega, parameters.alpha, parameters.beta], [0.0158, 0.0276, 0.967], { relative: 3e-3 });
});

dataTest('Choi, Park and Hwang (2007): each volatility leads the other, and neither mean does', async () => {
  const [{ mean, variance }] = (await tailwatchJson('describe', PAIR, PERIOD)).cross_effects;
  for (const leads of ['first_leads', 'second_leads']) {
    expect(mean[leads][0].p).toBeGreaterThan(0.05);
    expect(variance[leads][0].p).toBeLessThan(0.01);
  }
});
