import { InputError } from '../errors.js';
import { toIso, type Day } from '../prices/day.js';

export function checkPeriod({ from, to }: { readonly from?: Day; readonly to?: Day }): void {
  if (from !== undefined && to !== undefined && from > to) {
    throw new InputError(`--from ${toIso(from)} is after --to ${toIso(to)}. Swap them.`);
  }
}
