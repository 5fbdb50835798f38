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

/** A string is a paragraph. */
export type Block = string | Table | Figure;

export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
}

const FIGURE = /^[<>]?[-−+]?[\d.,]+(e[-+]?\d+)?%?$|^[-–]?$/;

function blockHtml(block: Block, section: string): Html {
  if (typeof block === 'string') return html`<p>${block}</p>`;
  if ('chart' in block) return figureHtml(block);
  const { title, header, rows } = block;
  const aligned = header.map((heading, c) => (rows.every((row) => FIGURE.test(row[c])) ? '>' : ' ') + heading);
  return html`<div>
    ${title !== undefined && html`<h3>${title}</h3>`}${tableHtml(title ?? section, aligned, rows)}
  </div>`;
}

/** The page that `fit`, `describe` and `extremes` write. */
export function analysisPage(title: string, subtitle: string, sections: readonly Section[]): string {
  const body = sections.map(
    (section) =>
      html`<section>
        <h2>${section.title}</h2>
        <div class="grid">${section.blocks.map((block) => blockHtml(block, section.title))}</div>
      </section>`,
  );
  return page({ title, lead: subtitle, body, script: 'analysis' });
}
