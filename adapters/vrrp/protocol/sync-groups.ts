import type { Clock, RandomSource, Timer } from '../../runtime/engine/clock.js';
import type { VirtualRouter } from './virtual-router.js';

/** Of a group taken by itself. It is `starting` until it is first examined, and during its delay. */
export type Readiness = 'starting' | 'ready' | 'unfit';

export interface SyncMember {
  readonly router: VirtualRouter;
  readonly readiness: Readiness;
  /** Puts a member that is ready in Initialize. */
  holdBack(): void;
  /** Takes a member that is ready out of Initialize. */
  start(): void;
}

/** The groups that fail over together. Nothing of it is on the wire, and it has no state of its own. */
export class SyncGroups {
  readonly #names = new Map<SyncMember, string>();
  readonly #due = new Set<string>();
  readonly #timer: Timer;

  constructor(clock: Clock, random: RandomSource) {
    this.#timer = clock.timer(() => {
      for (const name of this.#due) {
        this.#due.delete(name);
        align(
          [...this.#names.keys()].filter((member) => this.#names.get(member) === name),
          random,
        );
      }
    });
  }

  /** Undefined takes it out. */
  assign(member: SyncMember, name: string | undefined): void {
    this.review(member);
    if (name === undefined) this.#names.delete(member);
    else this.#names.set(member, name);
    this.review(member);
  }

  /** It acts once the caller has returned, so that what happens to several is taken together. */
  review(member: SyncMember): void {
    const name = this.#names.get(member);
    if (name === undefined) return;
    this.#due.add(name);
    if (!this.#timer.isSet) this.#timer.setAfter(0);
  }
}

function align(members: readonly SyncMember[], random: RandomSource): void {
  const some = (readiness: Readiness) => members.some((each) => each.readiness === readiness);
  const [isUnfit, isStarting] = [some('unfit'), some('starting')];
  const bound = members.filter(
    ({ router, readiness }) => readiness === 'ready' && router.parameters.isSynchronized,
  );
  for (const member of bound) {
    // One that is being added stops none that run.
    if (isUnfit || (isStarting && member.router.state === 'initialize')) member.holdBack();
    else member.start();
  }
  const running = members.map(({ router }) => router).filter(({ state }) => state !== 'initialize');
  if (running.every(({ state, claim }) => state === 'master' || claim)) {
    for (const { router } of bound) router.makeClaimGood();
  } else if (running.some((router) => router.acceptsMaster)) {
    // Two routers that each outrank the other somewhere give way together, and must not return so.
    const jitter = random();
    for (const { router } of bound) router.stepDown(jitter);
  }
}
