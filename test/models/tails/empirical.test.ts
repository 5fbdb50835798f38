import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mean } from '../../../src/math/moments.js';
import { lossSign, targetsOf } from '../../../src/models/model.js';
import { empiricalRisk } from '../../../src/models/tails/empirical.js';

const targets = targetsOf({ sides: ['long', 'short'], levels: [0.75, 0.875, 0.96875] });

test('VaR and ES agree with sorting the losses, ties included', () => {
  const samples = fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 1, maxLength: 800, size: 'max' });
  const property = fc.property(samples, (sample) => {
    const { quantile, shortfall } = empiricalRisk(Float64Array.from(sample), targets);
    targets.forEach(({ side, level }, t) => {
      const losses = sample.map((value) => lossSign(side) * value).sort((a, b) => a - b);
      const at = (losses.length - 1) * level;
      const cutoff = losses[Math.floor(at)] + (at % 1) * (losses[Math.ceil(at)] - losses[Math.floor(at)]);
      expect(quantile[t]).toBeCloseTo(cutoff, 10);
      expect(shortfall[t]).toBeCloseTo(mean(losses.filter((loss) => loss >= cutoff)), 10);
    });
  });
  fc.assert(property, { seed: 1 });
});

test('a quantile that falls on a loss counts that loss in ES', () => {
  const sample = Float64Array.from({ length: 101 }, (_, i) => i);
  const { quantile, shortfall } = empiricalRisk(sample, [{ side: 'short', level: 0.95 }]);
  expect([quantile[0], shortfall[0]]).toEqual([95, 97.5]);
});
