import { fold } from './plain-text.js';

interface Words {
  readonly months: Map<string, number>;
  /** Weekdays, and the small words between a date's parts. */
  readonly fillers: Set<string>;
}

const LOCALES = 'de de-AT fr es pt it nl sv da nb fi pl cs hu ro tr ru uk el id ca'.split(' ');
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');
const JOINERS = 'st nd rd th er of de del г года р r'.split(' ');

const english: Words = {
  months: new Map([
    ...MONTHS.flatMap((name, m) => [[name, m + 1] as const, [name.slice(0, 3), m + 1] as const]),
    ['sept', 9],
  ]),
  fillers: new Set([...WEEKDAYS, ...WEEKDAYS.map((name) => name.slice(0, 3)), 'tues', 'thurs', ...JOINERS]),
};
let foreign: Words | undefined;

export function wordsIn(text: string): string[] {
  return text.match(/\p{L}+/gu)?.map(fold) ?? [];
}

/** From the runtime's locale data, which takes a while to load. The earlier language keeps a shared word. */
function loadForeign(): Words {
  // Excel's and vendors' own abbreviations.
  const months = new Map([
    ...english.months,
    ['mrz', 3],
    ['maerz', 3],
    ['fev', 2],
    ['сен', 9],
    ['фев', 2],
    ['ноя', 11],
  ]);
  const fillers = new Set(english.fillers);
  for (const locale of LOCALES) {
    for (const width of ['long', 'short'] as const) {
      const inDate = new Intl.DateTimeFormat(locale, { weekday: width, day: 'numeric', month: width, timeZone: 'UTC' });
      const alone = new Intl.DateTimeFormat(locale, { month: width, timeZone: 'UTC' });
      for (let month = 1; month <= 12; month++) {
        // These twelve dates fall on all seven weekdays.
        const date = Date.UTC(2021, month - 1, 1);
        for (const { type, value } of [...inDate.formatToParts(date), ...alone.formatToParts(date)]) {
          for (const word of wordsIn(value)) {
            if (type === 'weekday') fillers.add(word);
            else if (type === 'month' && word.length > 2 && !months.has(word)) months.set(word, month);
          }
        }
      }
    }
  }
  return { months, fillers };
}

function lookUp(words: readonly string[], { months, fillers }: Words): number | undefined {
  // "mar." is both a Tuesday and March in Spanish, and the weekday comes first.
  const at = words.findLastIndex((word) => months.has(word));
  if (!words.every((word, w) => w === at || fillers.has(word))) return undefined;
  return at < 0 ? 0 : months.get(words[at]);
}

/** The month that a date's words name, 0 if they name none, or undefined if they are not the words of a date. */
export function monthIn(words: readonly string[]): number | undefined {
  if (words.length > 5) return undefined;
  return lookUp(words, english) ?? lookUp(words, (foreign ??= loadForeign()));
}
