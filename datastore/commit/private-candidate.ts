// draft-ietf-netconf-privcand.
import type { Branch } from '../../yang/data/tree.js';
import { sameData } from '../../yang/edit/diff.js';
import { mergeThreeWay, type Versions } from '../../yang/edit/three-way.js';
import { YangError } from '../../yang/error.js';
import { atOnce } from '../../yang/work.js';
import type { Session } from '../session.js';
import type { ConfirmEvent } from './commit.js';

export type ReferencePoint = 'creation-point' | 'last-update';

interface Draft {
  readonly root: Branch;
  /** Running, as it was at the last update or commit. */
  readonly base: Branch;
  /** Running, as it was at the first use. */
  readonly created: Branch;
}

type Step = readonly [before: Branch, after: Branch];

/** A branch of running that one client has to itself. It is three pointers. */
export class PrivateCandidate {
  /** It keeps nobody out, since nobody else can get in. */
  isLocked = false;
  private draft: Draft | undefined;
  /** What it gave to the confirmed commit that is pending. */
  private unconfirmed: Step[] = [];

  /** One that no session ends follows running for as long as it has no changes. */
  constructor(
    private readonly running: () => Branch,
    private readonly hasSession: boolean,
  ) {}

  get root(): Branch {
    return this.opened().root;
  }

  /** What an update merges. */
  get versions(): Versions<Branch> {
    const { base, root } = this.opened();
    return { base, ours: root, theirs: this.running() };
  }

  at(point: ReferencePoint): Branch {
    return this.opened()[point === 'last-update' ? 'base' : 'created'];
  }

  /** With `base`, it branches from that version of running anew. */
  write(root: Branch, base = this.opened().base): void {
    this.draft = { ...this.opened(), root, base };
    if (!this.hasSession) this.closeIfUnchanged();
  }

  discard(): void {
    this.write(this.opened().base);
  }

  /** `before` is running as the commit found it. */
  committed(before: Branch, isPending: boolean): void {
    const running = this.running();
    if (isPending) this.unconfirmed.push([before, running]);
    this.write(running, running);
  }

  /** The changes of a confirmed commit that was undone return to it, under any newer ones. */
  confirmedCommitEnded(isUndone: boolean): void {
    const steps = this.unconfirmed.splice(0);
    const origin = steps[0]?.[0];
    if (!origin || !isUndone) return;
    const { base, root } = this.opened();
    const replay = (theirs: Branch, [base, ours]: Step) =>
      atOnce(mergeThreeWay({ base, ours, theirs }, 'ours'));
    this.write([...steps, [base, root] as const].reduce(replay, origin), origin);
  }

  /** Lets go of old versions of running. The next use starts from the newest. */
  closeIfUnchanged(): void {
    if (this.draft && sameData(this.draft.base, this.draft.root)) this.draft = undefined;
  }

  forgetDraft(): void {
    this.draft = undefined;
  }

  private opened(): Draft {
    if (this.draft) return this.draft;
    const root = this.running();
    const draft = { root, base: root, created: root };
    if (this.hasSession) this.draft = draft;
    return draft;
  }
}

/** One for each NETCONF session that asks, and one for all the RESTCONF requests of a user. */
export class PrivateCandidates {
  private readonly byOwner = new Map<number | string, PrivateCandidate>();

  constructor(private readonly running: () => Branch) {}

  /** Returns the session for which "candidate" means its own. */
  open(session: Session): Session {
    const owner = ownerOf(session);
    if (!this.byOwner.has(owner)) {
      this.byOwner.set(owner, new PrivateCandidate(this.running, session.id !== 0));
    }
    return { ...session, hasPrivateCandidate: true };
  }

  /** Undefined if the session uses the shared candidate. */
  of(session: Session | undefined): PrivateCandidate | undefined {
    if (!session?.hasPrivateCandidate) return undefined;
    // A request that outlives its session must not reach the shared one.
    return this.byOwner.get(ownerOf(session)) ?? new PrivateCandidate(this.running, true);
  }

  close(session: Session): void {
    this.byOwner.delete(ownerOf(session));
  }

  forgetDrafts(): void {
    for (const each of this.byOwner.values()) each.forgetDraft();
  }

  closeUnchanged(): void {
    for (const each of this.byOwner.values()) each.closeIfUnchanged();
  }

  noteConfirmEvent(kind: ConfirmEvent['kind']): void {
    if (kind === 'start' || kind === 'extend') return;
    for (const each of this.byOwner.values()) each.confirmedCommitEnded(kind !== 'complete');
  }
}

const ownerOf = ({ id, user }: Session) => id || user;

export function noPrivateCandidate(): YangError {
  const message = 'This session has no private candidate: its hello must list :private-candidate.';
  return new YangError({ tag: 'operation-failed', layer: 'protocol', message });
}
