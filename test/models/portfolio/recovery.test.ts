import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { createModel } from '../../../src/models/catalogue.js';
import type { ModelOptions } from '../../../src/models/options.js';
import { memberMean } from '../../../src/models/portfolio/member-mean.js';
import { expectNear } from '../../support/expect-near.js';
import { dccLaw, equicorrelation, type Law, optionsFor, outer, simulate, windowOf } from './simulate.js';

/** Each true value is within 3.5 standard errors of its estimate, and those are below `largestError`. */
function expectRecovered(
  name: string,
  own: Partial<ModelOptions>,
  law: Law,
  truth: Record<string, number>,
  days = 6000,
  largestError = 0.03,
) {
  const weights = law.first.diag().map(() => 1);
  const model = createModel(name, optionsFor(weights, { window: days, ...own }));
  const { step, fits } = model.explain(windowOf(simulate(law, days), weights));
  expect(step.status[0]).toBe('ok');
  for (const [parameter, value] of Object.entries(truth)) {
    const estimate = fits[0].parameters.find((one) => one.name === parameter)!;
    expect(estimate.sandwichError, parameter).toBeLessThan(largestError);
    expect(Math.abs(estimate.value - value), parameter).toBeLessThan(3.5 * estimate.sandwichError);
  }
  return step;
}

/** `A[2,1]` and so on, for the entries of a matrix that `kept` picks. */
const entries = (letter: string, matrix: Matrix, kept = (i: number, j: number) => j <= i) =>
  Object.fromEntries(
    matrix
      .to2DArray()
      .flatMap((row, i) => row.flatMap((x, j) => (kept(i, j) ? [[`${letter}[${i + 1},${j + 1}]`, x]] : []))),
  );

const first = equicorrelation(2, 0.4);
const C = new Matrix([
  [0.25, 0],
  [0.1, 0.2],
]);
const bekkLaw = (A: Matrix, B: Matrix): Law => ({
  first,
  next: (shocks, h) =>
    outer(C)
      .add(outer(A.mmul(shocks)))
      .add(B.mmul(h).mmul(B.transpose())),
});
const margins = { 'omega[M1]': 0.04, 'alpha[M1]': 0.08, 'beta[M1]': 0.88, 'alpha[M3]': 0.08, 'beta[M3]': 0.88 };

test.each(['full', 'composite'] as const)('ewma gives back its decay by the %s likelihood', (likelihood) => {
  const law: Law = {
    first: equicorrelation(3, 0.4),
    next: (shocks, h) => outer(shocks).mul(0.03).add(Matrix.mul(h, 0.97)),
  };
  expectRecovered(
    'ewma',
    { lambda: 'estimate', likelihood, mean: { intercept: false, ar: 0, ma: 0 } },
    law,
    { lambda: 0.97 },
    1500,
    0.005,
  );
});

test('dvec gives back W, A and B', () => {
  const W = new Matrix([
    [0.05, 0.02],
    [0.02, 0.08],
  ]);
  const A = new Matrix([
    [0.1, 0.06],
    [0.06, 0.07],
  ]);
  const B = new Matrix([
    [0.85, 0.84],
    [0.84, 0.87],
  ]);
  const law: Law = { first, next: (shocks, h) => outer(shocks).mul(A).add(Matrix.mul(h, B)).add(W) };
  expectRecovered('dvec', {}, law, { ...entries('W', W), ...entries('A', A), ...entries('B', B) });
});

test('full bekk gives back C, A and B', () => {
  const A = new Matrix([
    [0.35, 0.1],
    [-0.05, 0.25],
  ]);
  const B = new Matrix([
    [0.88, -0.03],
    [0.02, 0.94],
  ]);
  const all = () => true;
  expectRecovered(
    'bekk',
    {},
    bekkLaw(A, B),
    { ...entries('C', C), ...entries('A', A, all), ...entries('B', B, all) },
    6000,
    0.04,
  );
});

test('diagonal bekk gives back C, A and B', () => {
  const [A, B] = [Matrix.diag([0.35, 0.25]), Matrix.diag([0.9, 0.94])];
  const diagonal = (i: number, j: number) => i === j;
  const truth = { ...entries('C', C), ...entries('A', A, diagonal), ...entries('B', B, diagonal) };
  expectRecovered('bekk', { form: 'diagonal' }, bekkLaw(A, B), truth);
});

test('scalar bekk gives back C, A and B', () => {
  const law = bekkLaw(Matrix.eye(2).mul(0.3), Matrix.eye(2).mul(0.92));
  expectRecovered('bekk', { form: 'scalar' }, law, { ...entries('C', C), A: 0.3, B: 0.92 });
});

test('ccc gives back its margins and its correlation', () => {
  const { breakdown } = expectRecovered('ccc', {}, dccLaw(3, 0, 0), margins);
  expectNear(breakdown!.correlations(), [0.4, 0.4, 0.4], 0.04);
});

test.each(['full', 'composite'] as const)('dcc gives back its margins, a and b by the %s likelihood', (likelihood) => {
  expectRecovered('dcc', { likelihood }, dccLaw(4, 0.04, 0.93), { ...margins, a: 0.04, b: 0.93 });
});

test('a VAR mean gives back its coefficients, and forecasts from the newest day', () => {
  let [x, y] = [0, 0];
  const rows = simulate({ first, next: () => first }, 6000).map(
    ([u, v]) => ([x, y] = [0.2 + 0.3 * x - 0.2 * y + u, 0.1 * x + v]),
  );
  const { equations, forecast } = memberMean(Float64Array.from(rows.flat()), 2, { intercept: true, ar: 1, ma: 0 });
  expectNear(
    equations.flatMap(({ intercept, slopes }) => [intercept, ...slopes]),
    [0.2, 0.3, -0.2, 0, 0.1, 0],
    0.04,
  );
  expectNear(
    forecast,
    equations.map(({ intercept, slopes }) => intercept + slopes[0] * x + slopes[1] * y),
    1e-12,
  );
});
