import { didYouMean, InputError } from '../../errors.js';
import type { Side } from '../../models/model.js';
import { trackKey, type Case, type Tonight } from '../../postgres/report/read-tonight.js';

/** What is left out restricts nothing. */
export interface Selection {
  readonly assets?: readonly string[];
  readonly models?: readonly string[];
  readonly sides?: readonly Side[];
  readonly levels?: readonly number[];
}

function allowing<Value>(
  wanted: readonly Value[] | undefined,
  stored: readonly Value[],
  noun: string,
): (value: Value) => boolean {
  if (!wanted) return () => true;
  const known = new Set(stored);
  const missing = wanted.find((value) => !known.has(value));
  if (missing !== undefined) {
    const names = [...known].map(String);
    const listed = `${names.slice(0, 8).join(', ')}${names.length > 8 ? ' and more' : ''}`;
    const remedy = names.length > 0 ? ` It has ${listed}.` : ' Fill it with "tailwatch run".';
    throw new InputError(
      `the database has no forecasts for the ${noun} "${missing}".${didYouMean(String(missing), names) || remedy}`,
    );
  }
  const allowed = new Set(wanted);
  return (value) => allowed.has(value);
}

/** Narrows tonight's figures. Throws `InputError` for a name that the database does not know. */
export function selectTonight(tonight: Tonight, selection: Selection): Tonight {
  const { tracks, latest } = tonight;
  const asset = allowing(
    selection.assets,
    tracks.map((track) => track.asset),
    'asset',
  );
  const model = allowing(
    selection.models,
    tracks.map((track) => track.model),
    'model',
  );
  const side = allowing(
    selection.sides,
    latest.map((row) => row.side),
    'side',
  );
  const level = allowing(
    selection.levels,
    latest.map((row) => row.level),
    'level',
  );
  const chosen = (row: Case): boolean => asset(row.asset) && model(row.model) && side(row.side) && level(row.level);
  const [forecast, shown] = [latest, latest.filter(chosen)].map((rows) => new Set(rows.map(trackKey)));
  const kept = tracks.filter((track) =>
    forecast.has(trackKey(track)) ? shown.has(trackKey(track)) : asset(track.asset) && model(track.model),
  );
  if (kept.length === 0 && tracks.length > 0) {
    throw new InputError('no forecast matches all of --asset, --models, --sides and --levels. Leave one out.');
  }
  return {
    ...tonight,
    tracks: kept,
    latest: latest.filter(chosen),
    exceedances: tonight.exceedances.filter(chosen),
    dataAlerts: tonight.dataAlerts.filter((alert) => !selection.assets || (alert.asset !== null && asset(alert.asset))),
  };
}
