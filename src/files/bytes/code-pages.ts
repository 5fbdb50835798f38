import iconv from 'iconv-lite';
import { VOCABULARY } from '../layout/vocabulary.js';

const pairs = (common: string): RegExp => new RegExp(`(${common})|[\\x81-\\xfe][^]|[\\x80-\\xff]`, 'g');
const singles = (common: string): RegExp => new RegExp(`(${common})|[\\x80-\\xff]`, 'g');

const LETTER = '[\\x8a\\x8c\\x8e\\x9a\\x9c\\x9e\\xc0-\\xff]';
const SIGN =
  '(?<![\\x80-\\xff])[\\x80\\x85\\x91-\\x94\\x96\\x97\\x99\\xa0\\xa3\\xa5\\xa7\\xa9\\xae\\xb0\\xb5](?![\\x80-\\xff])';
const FEW_LETTERS = `(?<![\\x80-\\xff])${LETTER}{1,2}(?![\\x80-\\xff])`;

/**
 * For each script, what its everyday text looks like as bytes: the first group of each pattern. Accents stand among
 * ASCII letters, Cyrillic comes in whole words, and each East Asian page has a block of common characters.
 * The earlier wins a tie: Hangul is always valid as common Chinese, but seldom the other way round.
 */
const SCRIPTS: readonly (readonly [encoding: string, pattern: RegExp])[] = [
  ['windows-1252', singles(`(?<=[A-Za-z])${FEW_LETTERS}|${FEW_LETTERS}(?=[A-Za-z])|(?<= )[\\xe0\\xe8](?= )|${SIGN}`)],
  ['cp949', pairs('[\\xa1-\\xa3\\xb0-\\xc8][\\xa1-\\xfe]')],
  [
    'windows-1251',
    singles(`(?<![A-Za-z\\x80-\\xff])[\\xa8\\xc0-\\xff][\\xb8\\xe0-\\xff]*(?![A-Za-z\\x80-\\xff])|${SIGN}`),
  ],
  ['gbk', pairs('[\\xa1-\\xa3\\xb0-\\xd7][\\xa1-\\xfe]')],
  ['shift_jis', pairs('[\\x81-\\x83\\x88-\\x98][\\x40-\\xfc]')],
  ['big5', pairs('[\\xa1-\\xc6][\\x40-\\x7e\\xa1-\\xfe]')],
  ['windows-1251', singles(`(?<![A-Za-z])[\\xa8\\xb8\\xc0-\\xff]{2,}|${SIGN}`)],
];
/** Told apart only by the headings that they spell. */
const OTHERS = ['1250', '1254', '1253', '1255', '1256', '874'].map((page) => `windows-${page}`);

/** Headings that only the right code page spells, and that are too long to turn up by chance. */
const TELLING_WORDS = Object.values(VOCABULARY)
  .flatMap((words) => words.split(/\s+/))
  .filter((word) => /[^ -~]/.test(word) && Buffer.byteLength(word) >= 6);

export interface CodePage {
  readonly encoding: string;
  /** `headings` when it spells known headings, `text` when it gives everyday characters, else `none`. */
  readonly evidence: 'headings' | 'text' | 'none';
}

function commonShare(bytes: string, pattern: RegExp): number {
  let [common, all] = [0, 0];
  for (const match of bytes.matchAll(pattern)) {
    all += match[0].length;
    if (match[1]) common += match[0].length;
  }
  return common / all;
}

/** The likeliest legacy encoding of some lines that are not UTF-8. */
export function guessCodePage(sample: Buffer): CodePage {
  const bytes = sample.toString('latin1');
  const candidates = [
    ...SCRIPTS.map(([encoding, pattern]) => ({ encoding, share: commonShare(bytes, pattern) })),
    ...[...OTHERS, 'macintosh', 'cp866', 'koi8-r'].map((encoding) => ({ encoding, share: 0 })),
  ].map(({ encoding, share }) => {
    const text = iconv.decode(sample, encoding);
    const top = text.slice(0, 500).toLowerCase();
    if (text.includes('\ufffd')) return { encoding, words: 0, share: share / 2 };
    return { encoding, words: TELLING_WORDS.filter((word) => top.includes(word)).length, share };
  });
  const [{ encoding, words, share }] = candidates.sort((a, b) => b.words - a.words || b.share - a.share);
  return { encoding, evidence: words > 0 ? 'headings' : share >= 0.8 ? 'text' : 'none' };
}
