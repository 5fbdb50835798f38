import { expect, test } from 'vitest';
import {
  binomialCdf,
  chiSquareQuantile,
  chiSquareSurvival,
  normalCdf,
  normalDensity,
  normalQuantile,
  studentQuantile,
} from '../../src/math/distributions.js';
import { digamma, logGamma, trigamma } from '../../src/math/special.js';

// The decimals are SciPy's; the rest are closed forms.
test.each<[(...args: number[]) => number, number[], number]>([
  [logGamma, [0.5], Math.log(Math.PI) / 2],
  [logGamma, [11], Math.log(3_628_800)],
  [digamma, [1], -0.5772156649015329],
  [trigamma, [0.5], Math.PI ** 2 / 2],
  [normalDensity, [1], 1 / Math.sqrt(2 * Math.PI * Math.E)],
  [normalCdf, [1.5], 0.9331927987311419],
  [normalCdf, [-10], 7.61985302416047e-24],
  [normalQuantile, [0.99], 2.3263478740408408],
  [normalQuantile, [1e-12], -7.034483825301131],
  [chiSquareSurvival, [3.84, 1], 0.05004352124870519],
  [chiSquareSurvival, [9, 2], 0.011108996538242308],
  [chiSquareSurvival, [18.3, 10], 0.050109061411462506],
  [chiSquareSurvival, [500, 6], 8.40821609797646e-105],
  [chiSquareQuantile, [0.95, 2], 5.991464547107979],
  [chiSquareQuantile, [0.99, 25], 44.31410489621915],
  [studentQuantile, [0.01, 4.3], -3.606551131552306],
  [studentQuantile, [0.9999, 2.5], 34.867969321116306],
  [studentQuantile, [0.975, 500], 1.9647198374673676],
  [binomialCdf, [4, 250, 0.01], 0.8921876269036251],
  [binomialCdf, [9, 250, 0.01], 0.9997498099312595],
  [binomialCdf, [950, 100_000, 0.01], 0.056927834566249946],
])('%o at %j is right to ten digits', (compute, args, expected) => {
  expect(compute(...args) / expected).toBeCloseTo(1, 10);
});

test('the ends of each range are exact', () => {
  expect([chiSquareSurvival(0, 3), chiSquareSurvival(1e6, 3)]).toEqual([1, 0]);
  expect([binomialCdf(-1, 10, 0.1), binomialCdf(10, 10, 0.1)]).toEqual([0, 1]);
  expect(studentQuantile(0.5, 4)).toBe(0);
});
