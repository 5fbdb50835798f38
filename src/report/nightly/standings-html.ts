import type { Comparison } from '../../backtest/compare-models.js';
import { standings, type Standing } from '../../backtest/standings.js';
import { fixed, percent } from '../../format.js';
import { html, type Html } from '../html.js';
import { tableHtml } from '../table-html.js';
import { named } from './words.js';

function standingsTable(heading: string, rows: readonly Standing[]): Html {
  const cells = rows.map(({ name, cases, successRate, meanRank, confidenceSetRate }) => [
    named(name),
    cases.toLocaleString('en-US'),
    percent(successRate, 0),
    fixed(meanRank, 2),
    percent(confidenceSetRate, 0),
  ]);
  const header = [heading, '>Cases', '>Success rate', '>Mean rank', '>Among the best'];
  return html`<div class="half">${tableHtml(`Ranking by ${heading.toLowerCase()}`, header, cells)}</div>`;
}

/** The ranking over every asset, side and level on the page. */
export function standingsHtml(comparisons: readonly Comparison[]): Html {
  const { byModel, byDistribution } = standings(comparisons);
  const tables = html`<p class="note">
      A case is one asset, side and level. It is a success when its count of exceedances passes Kupiec’s test at 5%,
      which a correct model does about 95% of the time. Rank is by quantile loss, and 1 is best.
    </p>
    <div class="grid">${standingsTable('Model', byModel)}${standingsTable('Distribution', byDistribution)}</div>`;
  return html`<section id="ranking">
    <h2>Which model can be trusted</h2>
    ${byModel.length > 0 ? tables : html`<p class="note">No forecast has been scored in this period.</p>`}
  </section>`;
}
