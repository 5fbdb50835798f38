import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Repeats `probe` until it succeeds, for at most two minutes.
 *
 * @param {() => Promise<unknown>} probe
 * @param {() => void} [check] throws when there is no point in waiting
 */
export async function untilReady(probe, check) {
  const deadline = Date.now() + 120_000;
  for (;;) {
    check?.();
    try {
      await probe();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(200);
    }
  }
}
