import { refitRows } from '../garch-refits.js';

export const title = 'AR(1)-GARCH daily refit';

export const run = (settings) => refitRows('garch-normal', settings);
