import type { Minimum } from '../../math/newton.js';
import type { Day } from '../../prices/day.js';
import { COLD_STARTS, coldStart } from './cold-starts.js';
import type { Likelihood } from './likelihood/likelihood.js';
import type { Specification } from './specification.js';

const PRECISE = { tolerance: 1e-10 };
const DAILY = { tolerance: 1e-4 };

function better(a: Minimum, b: Minimum): Minimum {
  return b.value < a.value - (b.converged === a.converged ? 1e-6 : b.converged ? -1e-3 : 1e-3) ||
    !Number.isFinite(a.value)
    ? b
    : a;
}

export function searchCold(specification: Specification, { objective, centre }: Likelihood): Minimum {
  return Array.from({ length: COLD_STARTS }, (_, index) =>
    specification.newton.minimise(objective, coldStart(specification, index, centre), PRECISE),
  ).reduce(better);
}

export function searchWarm(
  specification: Specification,
  likelihood: Likelihood,
  start: Float64Array,
  day: Day,
): Minimum {
  const best = specification.newton.minimise(likelihood.objective, start, DAILY);
  return best.converged && day % 50 !== 0 ? best : better(best, searchCold(specification, likelihood));
}
