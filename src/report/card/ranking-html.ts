import type { Entry, Placing } from '../../backtest/compare-models.js';
import { counted, pValue, significant } from '../../format.js';
import { html, type Content } from '../html.js';
import { flag } from '../nightly/flag.js';
import { expectedText, longDate, named, targetText } from '../nightly/words.js';
import { tableHtml, type Row } from '../table-html.js';
import { part, type View } from './view.js';

function standing(placing: Placing | null, reason = ''): Content {
  if (!placing || placing.inConfidenceSet === null) return html`<small>${reason}</small>`;
  return placing.inConfidenceSet ? flag('green', 'among the best') : flag('yellow', 'beaten');
}

function row({ model, exceedances, kupiecP, quantile, fz0, reasons }: Entry, chosen: string): Row {
  return [
    html`<span class="whole"
      >${quantile && `${quantile.rank}. `}${model === chosen ? html`<mark>${named(model)}</mark>` : named(model)}</span
    >`,
    exceedances,
    pValue(kupiecP),
    significant(quantile?.score, 4),
    pValue(quantile?.dieboldMarianoP),
    standing(quantile, reasons.quantile),
    significant(fz0?.score, 4),
    standing(fz0, reasons.fz0),
  ];
}

export function rankingHtml({ asset, latest }: View): Content {
  const { side, level, horizon } = latest;
  const found = asset.comparisons.find((one) => one.side === side && one.level === level && one.horizon === horizon);
  if (!found || found.entries.length < 2) return null;
  const days = `${counted(found.observations, 'day')} that all the models share`;
  const header = [
    'Model',
    '>Exceedances',
    '>Kupiec p',
    '>Quantile loss',
    '>Diebold–Mariano p',
    'For VaR',
    '>FZ0 loss',
    'For VaR and ES',
  ];
  return part(
    `Ranking, ${targetText(latest)}`,
    `On the ${days}, in which ${expectedText(found.observations, level)} exceedances are expected. Lower loss is better.`,
    tableHtml(
      'Ranking',
      header,
      found.entries.map((entry) => row(entry, latest.model)),
    ),
  );
}

function reading(text: string): Content {
  if (text.startsWith('REJECTS')) return [flag('red', 'rejects'), text.slice('REJECTS'.length)];
  if (text.startsWith('passes')) return [flag('green', 'passes'), text.slice('passes'.length)];
  return html`<small>${text}</small>`;
}

export function suiteHtml({ latest, history, chosen }: View): Content {
  if (!history || !chosen) return null;
  const { header, rows } = chosen.suite;
  const last = header.length - 1;
  const period = `${longDate(history.days[0])} to ${longDate(history.days[history.days.length - 1])}`;
  return part(
    `Every backtest, ${targetText(latest)}`,
    `On the ${counted(history.days.length, 'day')} from ${period}. With so many tests, a sound model may fail one by chance.`,
    tableHtml(
      'Every backtest',
      header.map((heading, c) => (c > 0 && c < last ? `>${heading}` : heading)),
      rows.map((cells) => [
        html`<span class="whole">${cells[0]}</span>`,
        ...cells.slice(1, last),
        html`<div class="prose">${reading(cells[last])}</div>`,
      ]),
    ),
  );
}
