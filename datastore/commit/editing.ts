// The operations that give a datastore new content, or try it: RFC 6241 7.2 to 7.4 and 8.6.
import { Branch } from '../../yang/data/tree.js';
import { applyEditsInSlices } from '../../yang/edit/apply.js';
import type { Edit } from '../../yang/edit/edit.js';
import { YangError } from '../../yang/error.js';
import { grows } from '../memory/grows.js';
import type { WritableDatastore } from '../names.js';
import { inSlices } from '../pacing/slices.js';
import type { Session } from '../session.js';
import type { Outcome } from './commit.js';
import { checkMayConfirm } from './committing.js';
import type { CommitOptions } from './confirmed-commit.js';
import type { Stores } from './stores.js';
import { refuseUnstorable } from './unstorable.js';
import type { WriteGuard } from './write-guard.js';

export interface EditOptions {
  /** RFC 6241 8.6.5.1: refuse as a commit would, and change nothing. */
  readonly testOnly?: boolean;
  readonly comment?: string;
  /** Makes an edit of running a confirmed commit, with no candidate. */
  readonly confirmation?: CommitOptions;
}

/** Edits, or what makes them from the target once no other write can come between. It may throw. */
export type EditSource = readonly Edit[] | ((target: Branch) => readonly Edit[]);

/** The edit that makes a datastore hold exactly `root`. */
export const replacement = (root: Branch): Edit[] => [
  { operation: 'replace', path: [], content: root },
];

/** All edits or none. Those that are refused one by one throw an `EditError`. */
export function edit(
  stores: Stores,
  session: Session,
  target: WritableDatastore,
  source: EditSource,
  options?: EditOptions,
): Outcome {
  return stores.guarded(session, async (rights) => {
    const before = stores.snapshot(target, session);
    stores.locks.checkWritable(target, session);
    if (options?.confirmation) rights.checkWriter('ietf-netconf:commit');
    const edits = typeof source === 'function' ? source(before) : source;
    refuseUnstorable(edits);
    rights.checkEdits(edits, before);
    const edited = await inSlices(applyEditsInSlices(before, edits));
    // RFC 8341 3.2.5: what a `when` then deletes needs no right.
    rights.checkChange(before, edited);
    const after = await settle(stores, before, edited, edits);
    if (options?.testOnly && target === 'running') {
      stores.partialLocks.checkChange(session, before, after);
    }
    if (options?.testOnly) await check(stores, after, rights, target);
    // The edit of one who may write nothing has changed nothing, and must not save running either.
    else if (rights.mayWrite) return write(stores, session, target, after, options);
    return undefined;
  });
}

/** Makes the target an earlier configuration. The user has named no node, so only changes count. */
export function rollBack(
  stores: Stores,
  session: Session,
  earlier: Branch,
  comment: string,
  target: 'running' | 'candidate' = 'running',
): Outcome {
  return stores.guarded(session, async (rights) => {
    const before = stores.snapshot(target, session);
    stores.locks.checkWritable(target, session);
    rights.checkChange(before, earlier);
    const after = await settle(stores, before, earlier, replacement(earlier));
    return write(stores, session, target, after, { comment, base: stores.committer.running });
  });
}

/** `<copy-config>`, from a datastore or from a whole configuration. */
export function copy(
  stores: Stores,
  session: Session,
  source: WritableDatastore | Branch,
  target: WritableDatastore,
): Outcome {
  if (source instanceof Branch) return edit(stores, session, target, replacement(source));
  return stores.guarded(session, async (rights) => {
    if (source === target) {
      const message = `The source and the target are both ${target}.`;
      throw new YangError({ tag: 'invalid-value', layer: 'protocol', message });
    }
    rights.checkWriter('ietf-netconf:copy-config');
    const [whole, before] = [stores.snapshot(source, session), stores.snapshot(target, session)];
    stores.locks.checkWritable(target, session);
    // RFC 8341 3.2.6: saving needs no right to the data; any other copy takes what can be read.
    if (source === 'running' && target === 'startup') {
      // What is saved outlasts a restart, as if it were confirmed.
      checkMayConfirm(stores, session, rights);
      return write(stores, session, target, whole);
    }
    // Reads of it are filtered and its commit is judged, so it can start again from all of running.
    if (source === 'running' && target === 'candidate' && stores.privateCandidates.of(session)) {
      return write(stores, session, target, whole, { base: whole });
    }
    const readable = rights.view(whole);
    rights.checkChange(before, readable);
    return write(stores, session, target, await settle(stores, before, readable));
  });
}

/** `<delete-config>`. */
export async function deleteStartup(stores: Stores, session: Session): Promise<void> {
  await stores.guarded(session, () => {
    const startup = new Branch(stores.snapshot('startup').schema);
    stores.locks.checkWritable('startup', session);
    return stores.committer.commit(session, { startup });
  });
}

/** `<validate>`: the constraints and the adapters' checks. */
export async function validate(
  stores: Stores,
  session: Session,
  source: WritableDatastore | Branch,
): Promise<void> {
  await stores.withRights(session, (rights) =>
    source instanceof Branch
      ? check(stores, source, rights)
      : check(stores, stores.snapshot(source, session), rights, source),
  );
}

function settle(
  stores: Stores,
  before: Branch,
  after: Branch,
  edits?: readonly Edit[],
): Promise<Branch> {
  return inSlices(stores.options.validator.settleInSlices(before, after, edits));
}

interface WriteOptions extends Pick<EditOptions, 'comment' | 'confirmation'> {
  /** For a private candidate: the version of running that it branches from after this. */
  readonly base?: Branch;
}

async function write(
  stores: Stores,
  session: Session,
  target: WritableDatastore,
  root: Branch,
  { comment, confirmation, base }: WriteOptions = {},
) {
  const own = target === 'candidate' ? stores.privateCandidates.of(session) : undefined;
  base ??= own?.at('last-update');
  // What running holds already takes no more room in another datastore.
  if (root !== stores.committer.running) {
    const before = stores.snapshot(target, session);
    stores.options.memory?.checkRoomForData(session.user, () => {
      // Memory is short, and a session that only looked may be all that keeps deleted data in it.
      stores.privateCandidates.closeUnchanged();
      return grows(before, root, comment);
    });
  }
  if (target === 'candidate') {
    if (own) own.write(root, base);
    else stores.candidate.write(session, root, stores.committer.running);
    return undefined;
  }
  if (target === 'startup') {
    await stores.committer.check(root);
    return stores.committer.commit(session, { startup: root });
  }
  const { status: pending } = stores.confirmed;
  // RFC 8040 1.4, gNMI 3.4: such an edit is saved at once, so it must not be rolled back later.
  const saves = session.protocol === 'restconf' || session.protocol === 'gnmi';
  if (saves) stores.locks.checkWritable('startup', session);
  if (saves && pending) throw stores.confirmed.conflict('its rollback would undo this edit');
  if (confirmation) return stores.confirmed.commit(session, root, confirmation);
  if (pending && pending.session.user !== session.user) {
    const { running } = stores.committer;
    if (!stores.options.rightsOf(pending.session, running).mayChange(root, running)) {
      throw stores.confirmed.conflict('its rollback would undo this edit, which that user may not');
    }
  }
  if (pending) stores.partialLocks.checkChange(session, stores.committer.running, root);
  // RFC 5717 2.6.2 keeps a lock from coming after such a commit. This one came before it.
  if (
    pending &&
    !stores.confirmed.isHeldBy(session) &&
    stores.partialLocks.protects(stores.committer.running, root)
  ) {
    throw stores.confirmed.conflict('its rollback would undo this edit of a locked node');
  }
  const pinned = pending?.commitId;
  const startup = saves ? root : undefined;
  return stores.committer.commit(session, { running: root, startup, comment, pinned });
}

/** One who may write nothing hears only of the faults that they could find by reading `stored`. */
async function check(
  stores: Stores,
  root: Branch,
  rights: WriteGuard,
  stored?: WritableDatastore,
): Promise<void> {
  try {
    await stores.committer.check(root);
  } catch (error) {
    if (!stored || rights.mayWrite || !(error instanceof YangError)) throw error;
    const [first, ...others] = error.diagnostics.filter(({ path = [] }) => rights.mayRead(path));
    if (first) throw new YangError(first, others);
  }
}
