import { quoted } from './plain-text.js';

/** How many cells speak for one reading of a file, and the first that did. */
export class Votes {
  count = 0;
  private text = '';
  private line = 0;

  add(text: string, line: number): void {
    if (this.count++ > 0) return;
    this.text = text;
    this.line = line;
  }

  toString(): string {
    return `${quoted(this.text)} on line ${this.line}`;
  }

  /** Whether the minority is too large to be a few slips, which would become rejects. */
  static divided(a: Votes, b: Votes): boolean {
    const [few, many] = [Math.min(a.count, b.count), Math.max(a.count, b.count)];
    return few === 1 ? many === 1 : few > many / 10;
  }
}
