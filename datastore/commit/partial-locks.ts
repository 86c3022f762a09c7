// RFC 5717.
import type { EntryKey } from '../../yang/data/entry-key.js';
import {
  childAt,
  type DataPath,
  entryKeyOf,
  formatPath,
  type PathStep,
} from '../../yang/data/path.js';
import { Branch, type Child } from '../../yang/data/tree.js';
import {
  type AnnotationChange,
  type Change,
  diff,
  diffWithAnnotations,
} from '../../yang/edit/diff.js';
import { YangError } from '../../yang/error.js';
import type { Violation } from '../../yang/validation/violation.js';
import { isNonPresence } from '../filters/reshape.js';
import type { Session } from '../session.js';
import type { Lock } from './locks.js';

export interface PartialLock extends Lock {
  readonly id: number;
  /** The expressions that chose its nodes, with the names of modules as prefixes. */
  readonly selects: readonly string[];
  /** The nodes that it was granted, less those that have been deleted since. */
  readonly scope: ReadonlySet<{ readonly path: DataPath }>;
}

interface Held extends PartialLock {
  readonly scope: Set<Place>;
  readonly released: () => void;
}

/** A node that is locked, or lies above one. Together they are an index of the locks by path. */
class Place {
  /** All of one session. */
  locks: readonly Held[] = [];
  private children: Map<PathStep['node'], Map<EntryKey | undefined, Place>> | undefined;

  constructor(
    readonly path: DataPath,
    private readonly parent?: Place,
  ) {}

  child(step: PathStep): Place | undefined {
    return this.children?.get(step.node)?.get(entryKeyOf(step));
  }

  make(step: PathStep): Place {
    const place = this.child(step) ?? new Place([...this.path, step], this);
    const siblings = this.children?.get(step.node) ?? new Map<EntryKey | undefined, Place>();
    (this.children ??= new Map()).set(step.node, siblings.set(entryKeyOf(step), place));
    return place;
  }

  *below(): Generator<Place, void> {
    for (const siblings of this.children?.values() ?? []) yield* siblings.values();
  }

  *subtree(): Generator<Place, void> {
    yield this;
    for (const child of this.below()) yield* child.subtree();
  }

  /** Those from the root to `path`, as far as there are any. */
  along(path: DataPath): Place[] {
    const places: Place[] = [this];
    for (const step of path) {
      const next = places.at(-1)?.child(step);
      if (!next) break;
      places.push(next);
    }
    return places;
  }

  keep(locks: readonly Held[]): void {
    this.locks = locks;
    const [step, { parent }] = [this.path.at(-1), this];
    if (!step || !parent || locks.length > 0 || this.children?.size) return;
    const siblings = parent.children?.get(step.node);
    siblings?.delete(entryKeyOf(step));
    if (siblings?.size === 0) parent.children?.delete(step.node);
    parent.keep(parent.locks);
  }
}

/** The partial locks on running. A check costs what the write changes, however many there are. */
export class PartialLocks {
  private readonly byId = new Map<number, Held>();
  private readonly root = new Place([]);
  private lastId = 0;

  constructor(private readonly onChange: () => void) {}

  get all(): PartialLock[] {
    return [...this.byId.values()];
  }

  /** All of the nodes or none. `released` is called when the lock ends. */
  take(session: Session, selects: string[], nodes: DataPath[], released: () => void): PartialLock {
    for (const path of nodes) {
      const places = this.root.along(path);
      refuseForeign(places, session, 'lock-denied');
      refuseForeign(places[path.length]?.subtree() ?? [], session, 'lock-denied');
    }
    const scope = new Set(nodes.map((path) => path.reduce((at, step) => at.make(step), this.root)));
    const lock = { id: ++this.lastId, session, time: Date.now(), selects, scope, released };
    for (const place of scope) place.keep([...place.locks, lock]);
    this.byId.set(lock.id, lock);
    this.onChange();
    return lock;
  }

  release(session: Session, id: number | undefined): void {
    const lock = id === undefined ? undefined : this.byId.get(id);
    if (lock?.session.id === session.id) return this.drop(lock);
    const message = `This session holds no partial lock ${id ?? 'without an id'}.`;
    const info = { badElement: 'lock-id' };
    throw new YangError({ tag: 'invalid-value', layer: 'protocol', message, info });
  }

  /** Without a session, everybody's. */
  releaseAll(session?: Session): void {
    for (const lock of this.byId.values()) {
      if (!session || lock.session.id === session.id) this.drop(lock);
    }
  }

  /** 2.5 */
  checkChange(session: Session, before: Branch, after: Branch): void {
    if (this.byId.size === 0) return;
    for (const change of diffWithAnnotations(before, after)) {
      refuseForeign(this.touchedBy(change), session, 'in-use');
    }
  }

  /** Whether a change reaches into any protected area. */
  protects(before: Branch, after: Branch): boolean {
    if (this.byId.size === 0) return false;
    for (const change of diffWithAnnotations(before, after)) {
      for (const { locks } of this.touchedBy(change)) if (locks.length > 0) return true;
    }
    return false;
  }

  /** 2.4.1: a node that is deleted leaves the scope. */
  noteChange(before: Branch, after: Branch): void {
    if (this.byId.size === 0) return;
    const gone: Place[] = [];
    for (const { kind, path, before: was } of diff(before, after)) {
      const place = kind === 'delete' ? this.root.along(path)[path.length] : undefined;
      for (const each of place ? within(place, was, false) : []) gone.push(each);
    }
    for (const place of gone) {
      for (const { scope } of place.locks) scope.delete(place);
      place.keep([]);
    }
    if (gone.length > 0) this.onChange();
  }

  private *touchedBy({
    kind,
    path,
    before,
    after,
  }: Change | AnnotationChange): Generator<Place, void> {
    const places = this.root.along(path);
    yield* places;
    const place = places[path.length];
    if (place && (kind === 'create' || kind === 'delete')) {
      yield* within(place, before ?? after, true);
    }
  }

  private drop(lock: Held): void {
    for (const place of lock.scope) place.keep(place.locks.filter((other) => other !== lock));
    this.byId.delete(lock.id);
    lock.released();
    this.onChange();
  }
}

/**
 * The places that come or go with `content`. A non-presence container is there for as long as its
 * parent is (RFC 7950 7.5.1): it is only filled or emptied.
 */
function* within(
  place: Place,
  content: Child | undefined,
  orFilled: boolean,
): Generator<Place, void> {
  if (content === undefined) return;
  if (!(content instanceof Branch && isNonPresence(content.schema))) return yield* place.subtree();
  if (orFilled) yield place;
  for (const child of place.below()) {
    yield* within(child, childAt(content, child.path.at(-1) as PathStep), orFilled);
  }
}

function refuseForeign(places: Iterable<Place>, session: Session, tag: 'in-use' | 'lock-denied') {
  for (const { path, locks } of places) {
    const holder = locks[0]?.session;
    if (!holder || holder.id === session.id) continue;
    const locked = `is locked by session ${holder.id} of user "${holder.user}".`;
    const fault: Violation = {
      tag,
      layer: 'protocol',
      appTag: tag === 'in-use' ? 'locked' : undefined,
      path,
      message: `${formatPath(path)} ${locked}`,
      discreetMessage: `A part of running ${locked}`,
      info: { sessionId: holder.id },
    };
    throw new YangError(fault);
  }
}
