import type { Liveness } from '../bfd/spec.js';
import type { Clock, Timer } from '../runtime/engine/clock.js';

/** How long a next hop that was in use stays so, while its session is neither Up nor has failed. */
const GRACE_MS = 10_000;

/** What a BFD session has shown: `new` has never been Up, and `halted` was taken down on purpose. */
export type Verdict = 'new' | 'up' | 'failed' | 'halted';

export function verdictAfter(before: Verdict, { state, failed }: Liveness): Verdict {
  if (state === 'up') return 'up';
  if (failed) return 'failed';
  return before === 'up' ? 'halted' : before;
}

/** The verdicts on the paths to next hops, by the keys of their sessions. */
export class Paths {
  readonly #paths = new Map<string, { verdict: Verdict; readonly grace: Timer }>();

  constructor(
    private readonly clock: Clock,
    private readonly onChange: (session: string) => void,
  ) {}

  hear(session: string, verdict: Verdict): void {
    const known = this.#paths.get(session);
    if (known?.verdict === verdict) return;
    const grace = known?.grace ?? this.clock.timer(() => this.onChange(session));
    if (verdict === 'new' || verdict === 'halted') grace.setAfter(GRACE_MS);
    else grace.cancel();
    this.#paths.set(session, { verdict, grace });
    this.onChange(session);
  }

  forget(session: string): void {
    this.#paths.get(session)?.grace.cancel();
    this.#paths.delete(session);
  }

  /** A next hop that `isInUse` gets the grace, if the verdict is one of those that are `excused`. */
  isAlive(session: string, excused: readonly Verdict[], isInUse: () => boolean): boolean {
    const path = this.#paths.get(session);
    if (!path || path.verdict === 'up') return path !== undefined;
    return excused.includes(path.verdict) && path.grace.isSet && isInUse();
  }
}
