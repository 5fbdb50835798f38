import type { Choice } from '../card/view.js';
import type { Listing } from '../nightly/asset-data.js';
import { startAssetList } from './asset-list.js';
import { keepChartsDrawn } from './draw-charts.js';
import { element } from './element.js';
import { openCards } from './open-cards.js';

const OPEN_AT_FIRST = 3;

const listings: readonly Listing[] = JSON.parse(element('listings', HTMLScriptElement).text);

async function goTo(chosen: readonly Listing[], choice?: Choice): Promise<void> {
  const card = await openCards(chosen, choice);
  card?.focus({ preventScroll: true });
  card?.scrollIntoView();
}

/** Opens the asset that the address names, if it names one. */
function followAddress(): boolean {
  const { asset, ...choice } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const listing = listings.find(({ name }) => name === asset);
  if (listing) void goTo([listing], choice);
  return listing !== undefined;
}

addEventListener('hashchange', followAddress);
// A link to the present address changes nothing, so it raises no event of its own.
addEventListener('click', ({ target }) => {
  if (target instanceof Element && target.closest('a')?.hash === location.hash) followAddress();
});
keepChartsDrawn();
startAssetList(listings, (chosen) => void goTo(chosen));
if (!followAddress()) void openCards(listings.length <= OPEN_AT_FIRST ? listings : listings.slice(0, 1));
