import type { ModelKind } from '../model.js';
import { requireObservedLevels, requireWindow } from '../requirements.js';
import { asymmetricSlope } from './asymmetric-slope.js';
import { Care } from './care.js';
import type { Criterion } from './criterion.js';
import { PlainSurface } from './expectile-surface.js';
import { indirectGarch, indirectGarchWithMean } from './indirect-garch.js';
import { QuantileModel } from './quantile-model.js';

function kind(name: string, createCriterion: () => Criterion): ModelKind {
  return {
    name,
    options: [],
    create(options) {
      requireWindow(options, 50, 'to fit a quantile recursion');
      requireObservedLevels(options);
      return new QuantileModel(createCriterion(), options);
    },
  };
}

export const quantileKinds: ModelKind[] = [
  kind('care', () => new Care(new PlainSurface(indirectGarch), 1)),
  kind('care-slope', () => new Care(new PlainSurface(asymmetricSlope), 1)),
  kind('care-ar', () => new Care(new PlainSurface(indirectGarchWithMean), 1)),
];
