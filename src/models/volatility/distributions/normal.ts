import { constant, dot } from '../likelihood/series.js';
import type { Distribution } from './distribution.js';

export const normal: Distribution = {
  name: 'normal',
  parameters: [],
  start: [],
  penalties: (z) => ({
    total: 0.5 * (z.length * Math.log(2 * Math.PI) + dot(z, z)),
    partials: () => ({ first: [z], second: [[constant(1)]] }),
  }),
  sampler: (_, random) => () => random.normal(),
};
