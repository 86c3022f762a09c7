import type { Log } from '../../datastore/log.js';
import type { Store } from '../../datastore/store/store.js';

const LOOK_MS = 1000;
/** What is held may be large, so trying to store it gets only this share of the time. */
const PAUSE_PER_ATTEMPT = 20;

/** Logs when the store stops and starts taking writes, and has it recover. Returns what ends this. */
export function watchStore(store: Store, log: Log): () => void {
  let known: string | undefined;
  let timer: NodeJS.Timeout | undefined;

  function report(): void {
    const reason = store.fault;
    if (reason === known) return;
    known = reason;
    if (reason === undefined) log.info({}, 'the store can be written again');
    else log.error({ reason }, 'the store cannot be written');
  }

  async function look(): Promise<void> {
    const start = performance.now();
    // Its `fault` tells of a failure.
    await store.recover?.().catch(() => undefined);
    if (!timer) return;
    report();
    const pause = Math.max(LOOK_MS, (performance.now() - start) * PAUSE_PER_ATTEMPT);
    timer = setTimeout(() => void look(), pause).unref();
  }

  report();
  timer = setTimeout(() => void look(), LOOK_MS).unref();
  return () => {
    clearTimeout(timer);
    timer = undefined;
  };
}
