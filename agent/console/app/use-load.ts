import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../yang/error.js';
import { useSession } from './session.js';
import { useStore } from './store.js';

export interface Loaded<T> {
  /** The last that arrived, which stays while the next is under way. */
  readonly value?: T;
  readonly error?: string;
  readonly isLoading: boolean;
}

const POLL_MS = 2000;
/** A slow read is repeated less often, so that watching takes a small share of the agent's time. */
const REST_FACTOR = 5;

/** Runs `load` whenever `key` changes or the data is known to have. A poll also repeats it. */
export function useLoad<T>(
  key: string,
  load: (signal: AbortSignal) => Promise<T>,
  { poll = false, everyMs = POLL_MS } = {},
): Loaded<T> {
  const wanted = `${useStore(useSession().generation)} ${key}`;
  const [result, setResult] = useState<{ of?: string; value?: T; error?: string }>({});

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    const run = async () => {
      do {
        const start = performance.now();
        const outcome = await load(signal).then(
          (value) => ({ value, error: undefined }),
          (error: unknown) => ({ error: messageOf(error) }),
        );
        if (signal.aborted) return;
        setResult((last) => ({ ...last, ...outcome, of: wanted }));
        if (poll) await rest(Math.max(everyMs, REST_FACTOR * (performance.now() - start)));
      } while (poll && !signal.aborted);
    };
    void run();
    return () => controller.abort();
  }, [wanted]);
  return { ...result, isLoading: result.of !== wanted };
}

/** Waits this long, and then until the tab is in view: a hidden one is given no frames. */
export const rest = (milliseconds: number) =>
  new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), milliseconds));
