import { refitRows } from '../garch-refits.js';

export const title = 'Skew-t daily refit';

export const run = (settings) => ['gjr-skewt', 'aparch-skewt'].flatMap((model) => refitRows(model, settings));
