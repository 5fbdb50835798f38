import { timedStretches, WINDOW } from './data.js';
import { median, speedRow } from './figures.js';
import { ourModel, timeRefits } from './ours.js';
import { askPeer } from './python.js';

const measured = new Map();

/** The stretches, and by peer the seconds per refit on each. They are measured once in a run. */
function peerRefits(model, settings) {
  if (!measured.has(model)) {
    const stretches = timedStretches(settings.quick ? 5 : 21, model === 'garch-normal' ? 60 : 15);
    const answers = Object.entries(askPeer('garch', { model, window: WINDOW, stretches }, settings));
    const seconds = new Map(answers.map(([peer, walks]) => [peer, walks.map((walk) => walk.seconds)]));
    measured.set(model, { stretches, seconds });
  }
  return measured.get(model);
}

/** The median CPU time of one warm AR(1)-GARCH fit by arch. */
export function archSecondsPerFit(settings) {
  return median(peerRefits('garch-normal', settings).seconds.get('arch'));
}

/** A row for each peer that has the model. */
export function refitRows(model, settings) {
  const { stretches, seconds } = peerRefits(model, settings);
  const fitted = ourModel(model);
  const ours = timeRefits(stretches, () => fitted);
  return [...seconds].map(([peer, theirs]) => speedRow(`\`${model}\``, ours, peer, theirs));
}
