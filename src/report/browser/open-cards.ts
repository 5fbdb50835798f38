import { cardHtml } from '../card/card-html.js';
import type { Choice } from '../card/view.js';
import type { AssetData, Listing } from '../nightly/asset-data.js';
import { drawCharts } from './draw-charts.js';
import { element } from './element.js';

async function unpack({ packed }: Listing): Promise<AssetData> {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'))).json();
}

function createCard(asset: AssetData, choice: Choice): HTMLElement {
  const card = Object.assign(document.createElement('article'), { className: 'card', tabIndex: -1 });
  card.setAttribute('aria-label', asset.name);
  card.innerHTML = cardHtml(asset, choice).markup;
  card.addEventListener('change', ({ target }) => {
    if (!(target instanceof HTMLInputElement) || !target.form) return;
    const top = scrollY;
    card.innerHTML = cardHtml(asset, Object.fromEntries(new FormData(target.form))).markup;
    drawCharts();
    scrollTo({ top });
    card.querySelector<HTMLElement>(`[name="${target.name}"]:checked`)?.focus({ preventScroll: true });
  });
  return card;
}

let requests = 0;

/** Replaces the open cards. Gives the first of them, or nothing when a later request has overtaken this one. */
export async function openCards(listings: readonly Listing[], choice: Choice = {}): Promise<HTMLElement | undefined> {
  const request = ++requests;
  const assets = await Promise.all(listings.map(unpack));
  if (request !== requests) return undefined;
  const cards = assets.map((asset) => createCard(asset, choice));
  element('cards', HTMLElement).replaceChildren(...cards);
  drawCharts();
  return cards[0];
}
