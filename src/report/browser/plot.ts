import type * as Library from '@observablehq/plot';

declare const Plot: typeof Library;

/** Observable Plot, which the page's inlined UMD build leaves in a global. */
export const plot = Plot;
