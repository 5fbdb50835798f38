import { backtest } from '../../dist/backtest/backtest.js';
import { compareModels } from '../../dist/backtest/compare-models.js';
import { rejects } from '../../dist/backtest/monte-carlo.js';
import { Random } from '../../dist/math/random.js';
import { forecasts, garchMarket, normalRisk, overlappingMarket, studentRisk, unconditionalRisk } from './market.js';

const scaled = (market, riskAt) => (level) => {
  const risk = riskAt(level);
  return (days, random) => forecasts(market(days, random), level, risk);
};
const twiceTheRate = (riskAt) => (level) => riskAt(1 - 2 * (1 - level));
const flatMarket = (days, random) => ({ ...garchMarket(days, random), sigma: new Float64Array(days).fill(1) });

/** Each takes a level and gives a maker of simulated series. */
const MODELS = {
  correct: scaled(garchMarket, studentRisk),
  'twice the rate': scaled(garchMarket, twiceTheRate(studentRisk)),
  'normal tails': scaled(garchMarket, normalRisk),
  'constant VaR': scaled(flatMarket, unconditionalRisk),
  'low ES': scaled(garchMarket, (level) => {
    const [right, thin] = [studentRisk(level), normalRisk(level)];
    return { var: right.var, es: (right.var * thin.es) / thin.var };
  }),
  'ten days, correct': scaled(overlappingMarket, normalRisk),
  'ten days, twice the rate': scaled(overlappingMarket, twiceTheRate(normalRisk)),
};

/** Each gives a p-value, or a stand-in that is at most 0.05 when the test rejects. */
const TESTS = {
  'Kupiec, χ²': (result) => result.kupiecP,
  'Kupiec, exact': (result) => result.kupiecExactP,
  'Independence, χ²': (result) => result.independenceP,
  'Independence, simulated': (result) => result.independenceSimulatedP,
  'Christoffersen, χ²': (result) => result.christoffersenP,
  'Christoffersen, simulated': (result) => result.christoffersenSimulatedP,
  'Dynamic quantile, χ²': (result) => result.dynamicQuantileP,
  'Dynamic quantile, simulated': (result) => result.dynamicQuantileSimulatedP,
  'Duration, χ²': (result) => result.durationP,
  'Duration, simulated': (result) => result.durationSimulatedP,
  'McNeil–Frey': (result) => result.mcneilFreyP,
  'Acerbi–Székely': (result) => result.acerbiSzekelyP,
  'Zone is not green': (result) => Number(result.zone === 'green'),
  'E-process for VaR, read daily': (result) => 1 / result.eVarMax,
  'E-process for ES, read daily': (result) => 1 / result.eEsMax,
  'Verdict is `rejected`': (result) => Number(result.verdict !== 'rejected'),
  'Verdict is `rejected` or `doubtful`': (result) => Number(result.faults.length === 0),
};

/** The share of p-values that reject, among those that could be computed; null when under a tenth could. */
function rateOf(pValues) {
  const computed = pValues.filter((p) => p !== null);
  return computed.length < pValues.length / 10 ? null : computed.filter(rejects).length / computed.length;
}

/** By test, how often it rejects a model at 5%. */
export function rejectionRates({ model, level, days, histories, draws }) {
  const random = new Random(days);
  const simulate = MODELS[model](level);
  const results = Array.from({ length: histories }, (_, seed) => backtest(simulate(days, random), { draws, seed }));
  return Object.fromEntries(Object.entries(TESTS).map(([name, pOf]) => [name, rateOf(results.map(pOf))]));
}

/** The true volatility, misjudged by a persistent error whose logarithm has the given deviation. */
function misjudged(market, error, random) {
  let drift = random.normal();
  const next = () => (drift = 0.9 * drift + Math.sqrt(1 - 0.81) * random.normal());
  return { ...market, sigma: market.sigma.map((s) => s * Math.exp(error * next())) };
}

/** How often the ranking tells apart some models, each given by the size of its error. */
export function rankingRates({ errors, overlapping = false, level, days, histories, draws }) {
  const random = new Random(days);
  const risk = overlapping ? normalRisk(level) : studentRisk(level);
  const dates = Int32Array.from({ length: days }, (_, t) => t);
  const comparisons = Array.from({ length: histories }, (_, seed) => {
    const market = (overlapping ? overlappingMarket : garchMarket)(days, random);
    const models = errors.map((error, m) => ({
      ...forecasts(misjudged(market, error, random), level, risk),
      model: String(m),
      distribution: 't',
      side: 'long',
      days: dates,
    }));
    return compareModels(models, { draws, seed })[0].entries;
  });
  const rates = {};
  for (const [score, title] of Object.entries({ quantile: 'quantile loss', fz0: 'FZ0' })) {
    const placings = comparisons.map((entries) => entries.map((entry) => entry[score]));
    const gaps = placings.map((ranked) => ranked.find(({ rank }) => rank === 2).dieboldMarianoP);
    rates[`Diebold–Mariano, ${title}`] = errors.length === 2 ? rateOf(gaps) : null;
    rates[`Confidence set drops a model, ${title}`] = rateOf(
      placings.map((ranked) => Math.min(...ranked.map((one) => one.confidenceSetP))),
    );
  }
  return rates;
}
