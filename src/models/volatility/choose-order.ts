import { type Fit, FitFailure, type Window } from '../model.js';
import { type DailyFit, sharedFit } from './shared-fit.js';
import { type Parts, type Specification, specify } from './specification.js';

export interface OrderChoice {
  /** The largest model tried. */
  readonly largest: Specification;
  readonly criterion: 'aic' | 'bic';
  /** Whether the mean's lags are chosen too. */
  readonly includesMean: boolean;
}

function range(from: number, to: number): number[] {
  return Array.from({ length: to - from + 1 }, (_, i) => from + i);
}

/** A fit's parameters by the names of another specification. Those that it lacks are `missing`. */
export function restated(fit: Fit, from: Specification, to: Specification, missing: number): Fit {
  if (from === to) return fit;
  const names = from.parameters.map(({ name }) => name);
  return { ...fit, parameters: to.parameters.map(({ name }) => fit.parameters[names.indexOf(name)] ?? missing) };
}

/** The specification that a stored fit stands for: its absent lags are NaN. */
function storedSpecification(largest: Specification, { parameters }: Fit): Specification | null {
  const { layout } = largest;
  if (Number.isNaN(parameters[layout.omega])) return null;
  const present = (lags: readonly number[]): number => lags.filter((lag) => !Number.isNaN(parameters[lag])).length;
  const mean = { ...largest.mean, ar: present(layout.ar), ma: present(layout.ma) };
  return specify({ ...largest, mean, order: [present(layout.alpha), present(layout.beta)] });
}

/** A fit as a start for other orders. Dropped lags of α, γ and β go to the first, which keeps the persistence. */
function startFor(to: Specification, from: Specification, fit: Fit): Fit {
  const parameters = [...restated(fit, from, to, 0).parameters];
  for (const group of ['alpha', 'gamma', 'beta'] as const) {
    const kept = to.layout[group];
    for (const dropped of from.layout[group].slice(kept.length)) parameters[kept[0]] += fit.parameters[dropped];
  }
  return { ...fit, parameters };
}

/**
 * The fit with the lowest information criterion: first over the mean's lags with one lag of volatility, then over the
 * volatility's lags with that mean. Every candidate is scored on the same returns.
 */
export function chooseOrder(choice: OrderChoice, window: Window, previous: Fit | null, refit: boolean): DailyFit {
  const { largest, criterion, includesMean } = choice;
  const stored = previous && storedSpecification(largest, previous);
  const yesterday = previous && stored && restated(previous, largest, stored, NaN);
  const penalty = criterion === 'aic' ? 2 : Math.log(window.returns.length - largest.mean.ar);
  const score = ({ fit, specification }: DailyFit): number => penalty * specification.layout.size - 2 * fit.objective;

  function fitOne(specification: Specification): DailyFit {
    const start = stored && yesterday && startFor(specification, stored, yesterday);
    return sharedFit(specification, window, largest.mean.ar - specification.mean.ar, start, refit);
  }

  function best(candidates: readonly Parts[]): DailyFit {
    let failure = new FitFailure('no convergence');
    const fits = candidates.flatMap((parts) => {
      try {
        const specification = specify(parts);
        const candidate = fitOne(specification);
        // Only yesterday's own model can fall back to yesterday's parameters.
        return candidate.fit.status === 'ok' || specification === stored ? [candidate] : [];
      } catch (error) {
        if (!(error instanceof FitFailure)) throw error;
        failure = error;
        return [];
      }
    });
    if (fits.length > 0) return fits.reduce((a, b) => (score(b) < score(a) ? b : a));
    if (stored) return fitOne(stored);
    throw failure;
  }

  if (stored && !refit) return fitOne(stored);
  const [shockLags, varianceLags] = largest.order;
  const fewest = Math.min(1, varianceLags);
  const means = includesMean
    ? range(0, largest.mean.ar).flatMap((ar) => range(0, largest.mean.ma).map((ma) => ({ ...largest.mean, ar, ma })))
    : [largest.mean];
  const { mean } = best(means.map((candidate) => ({ ...largest, mean: candidate, order: [1, fewest] }))).specification;
  return best(
    range(1, shockLags).flatMap((p) =>
      range(fewest, varianceLags).map((q): Parts => ({ ...largest, mean, order: [p, q] })),
    ),
  );
}
