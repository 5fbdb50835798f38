import { InputError, didYouMean } from '../../errors.js';

const NAMES_SHOWN = 8;

export function someOf(names: readonly string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return names.slice(0, NAMES_SHOWN).join(', ') + more;
}

/** Throws `InputError` for the first of `asked` that is not among the database's, and says what it has. */
export function checkKnown<Value>(noun: string, asked: readonly Value[] | undefined, stored: readonly Value[]): void {
  const known = new Set(stored);
  const unknown = asked?.find((value) => !known.has(value));
  if (unknown === undefined) return;
  const names = [...known].map(String);
  const hint = typeof unknown === 'string' ? didYouMean(unknown, names) : '';
  const remedy = names.length > 0 ? ` It has ${someOf(names)}.` : ' Fill it with "tailwatch run".';
  throw new InputError(`the database has no ${noun} "${String(unknown)}".${hint || remedy}`);
}
