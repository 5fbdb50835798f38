/** Rounds to four significant digits, which is finer than a chart can show. Whole numbers, such as days, are kept. */
export function rounded(value: number): number {
  if (Number.isInteger(value)) return value;
  const scale = 10 ** (3 - Math.floor(Math.log10(Math.abs(value))));
  return Math.round(value * scale) / scale;
}
