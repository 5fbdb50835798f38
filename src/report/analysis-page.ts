import type { Figure } from './chart.js';
import { figureHtml } from './figure-html.js';
import { html, type Html } from './html.js';
import { page } from './shell/page.js';
import { tableHtml } from './table-html.js';

interface Table {
  readonly title?: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** A string is a paragraph. One that follows a table is set under it. */
export type Block = string | Table | Figure;

export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
}

const FIGURE = /^[<>]?[-−+]?[\d.,]+(e[-+]?\d+)?%?$|^[-–]?$/;

/** A table of up to this many characters, gaps included, fits half of a wide page. */
const HALF_PAGE_CHARACTERS = 78;

const isTable = (block: Block): block is Table => typeof block !== 'string' && 'rows' in block;

function tableBlock({ title, header, rows }: Table, section: string, notes: readonly string[]): Html {
  const aligned = header.map((heading, c) => (rows.every((row) => FIGURE.test(row[c])) ? '>' : ' ') + heading);
  const widths = header.map((heading, c) => rows.reduce((most, row) => Math.max(most, row[c].length), heading.length));
  const narrow = widths.reduce((sum, width) => sum + width + 3, -3) <= HALF_PAGE_CHARACTERS;
  return html`<div class="${narrow ? 'narrow' : 'full'}">
    ${title !== undefined && html`<h3>${title}</h3>`}${tableHtml(title ?? section, aligned, rows)}
    ${notes.map((note) => html`<p class="note">${note}</p>`)}
  </div>`;
}

function sectionHtml({ title, blocks }: Section): Html {
  const groups: { block: Block; notes: string[] }[] = [];
  for (const block of blocks) {
    const last = groups.at(-1);
    if (typeof block === 'string' && last && isTable(last.block)) last.notes.push(block);
    else groups.push({ block, notes: [] });
  }
  const cells = groups.map(({ block, notes }) => {
    if (typeof block === 'string') return html`<p>${block}</p>`;
    return isTable(block) ? tableBlock(block, title, notes) : figureHtml(block);
  });
  return html`<section>
    <h2>${title}</h2>
    <div class="grid packed">${cells}</div>
  </section>`;
}

/** The page that `fit`, `describe` and `extremes` write. */
export function analysisPage(title: string, subtitle: string, sections: readonly Section[]): string {
  const body = sections.filter(({ blocks }) => blocks.length > 0).map(sectionHtml);
  return page({ title, lead: subtitle, body, script: 'analysis' });
}
