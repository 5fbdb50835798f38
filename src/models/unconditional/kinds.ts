import type { ModelKind } from '../model.js';
import { createTail } from '../tails/create-tail.js';
import { gevModel } from './gev-model.js';
import { normalModel } from './normal.js';
import { tailModel } from './tail-model.js';

export const unconditionalKinds: ModelKind[] = [
  { name: 'normal', options: [], create: normalModel },
  { name: 'historical', options: [], create: (options) => tailModel(createTail('fhs', options)) },
  { name: 'pot', options: ['tailShare', 'threshold'], create: (options) => tailModel(createTail('evt', options)) },
  { name: 'gev', options: ['block'], create: gevModel },
];
