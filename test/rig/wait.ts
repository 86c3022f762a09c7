import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../yang/error.js';

type Falsy = false | undefined | null | '' | 0;

/** Polls until `probe` gives something truthy. A probe that throws is tried again. */
export async function waitFor<T>(
  what: string,
  probe: () => T | Falsy | Promise<T | Falsy>,
  { timeoutMs = 30_000, intervalMs = 25 } = {},
): Promise<T> {
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    let lastError = '';
    try {
      const result = await probe();
      if (result) return result;
    } catch (thrown) {
      lastError = `: ${messageOf(thrown)}`;
    }
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}${lastError}`);
    await sleep(intervalMs);
  }
}
