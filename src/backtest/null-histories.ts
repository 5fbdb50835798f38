import type { Random } from '../math/random.js';

/** Draws the ascending positions of a history's exceedances. The next draw overwrites them. */
export type History = (random: Random) => Int32Array;

/** A correct model: each day is an exceedance with probability 1 − level. The gaps are geometric. */
export function correctHistory(days: number, level: number): History {
  const positions = new Int32Array(days);
  const scale = 1 / Math.log(level);
  return (random) => {
    let count = 0;
    for (let at = -1; ;) {
      at += 1 + Math.floor(Math.log(random.uniform()) * scale);
      if (at >= days) return positions.subarray(0, count);
      positions[count++] = at;
    }
  };
}

/** Independence, whatever the rate: a fixed number of exceedances on days chosen at random (Floyd's sampling). */
export function shuffledHistory(days: number, exceedances: number): History {
  const positions = new Int32Array(exceedances);
  const chosen = new Int32Array(Math.ceil(days / 32));
  return (random) => {
    for (let last = days - exceedances; last < days; last++) {
      const pick = random.index(last + 1);
      const day = chosen[pick >> 5] & (1 << pick) ? last : pick;
      chosen[day >> 5] |= 1 << day;
    }
    let count = 0;
    for (let word = 0; word < chosen.length; word++) {
      for (let bits = chosen[word]; bits !== 0; bits &= bits - 1) {
        positions[count++] = 32 * word + 31 - Math.clz32(bits & -bits);
      }
      chosen[word] = 0;
    }
    return positions;
  };
}
