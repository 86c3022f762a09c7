// 3.4, and gnmi-commit-confirmed.md.
import { status } from '@grpc/grpc-js';
import type { CommitOptions } from '../../datastore/commit/confirmed-commit.js';
import type { Branch } from '../../yang/data/tree.js';
import { applyEdits } from '../../yang/edit/apply.js';
import type { Edit } from '../../yang/edit/edit.js';
import { YangError } from '../../yang/error.js';
import type { Call } from './call.js';
import { deletion, type Operation, write } from './edits.js';
import { GnmiError, invalid } from './errors.js';
import { type Commit, extensionOf, numberOf, type Requests, timestampOf } from './messages.js';

const [DELETE, REPLACE, UPDATE] = ['DELETE', 'REPLACE', 'UPDATE'].map((name) =>
  numberOf('UpdateResult.Operation', name),
);

export async function set(call: Call, request: Requests['SetRequest']) {
  const { datastores } = call.services;
  const { prefix, delete: deletes = [], replace = [], update = [] } = request;
  if (request.union_replace) {
    const message = '"union_replace" is not supported. All origins are one tree, so use "replace".';
    throw new GnmiError(status.UNIMPLEMENTED, message);
  }
  const commit = extensionOf(request, 'commit');
  try {
    datastores.checkLeading();
    const operations = deletes.map((path) => deletion(call, prefix, path));
    for (const each of replace) operations.push(await write(call, prefix, each, 'replace'));
    for (const each of update) operations.push(await write(call, prefix, each, 'merge'));
    await carryOut(call, operations, commit);
  } catch (error) {
    // The refusal names the leader.
    if (!(error instanceof YangError) || !datastores.isStandby) throw error;
    throw new GnmiError(status.UNAVAILABLE, error.message);
  }
  const response = [
    ...deletes.map((path) => ({ path, op: DELETE })),
    ...replace.map(({ path }) => ({ path, op: REPLACE })),
    ...update.map(({ path }) => ({ path, op: UPDATE })),
  ];
  return { prefix, response, timestamp: timestampOf(Date.now()) };
}

async function carryOut(call: Call, operations: readonly Operation[], commit: Commit | undefined) {
  const {
    services: { datastores },
    session,
  } = call;
  const edits = (running: Branch) => editsOf(call, operations, running);
  if (!commit) return operations.length > 0 && datastores.edit(session, 'running', edits);

  const { id, action } = commit;
  if (!id || !action) throw invalid('The extension "commit" needs an id and an action.');
  const timeoutSeconds = secondsOf(commit);
  if (action === 'commit') {
    const confirmation = { confirmed: true, timeoutSeconds, persist: id };
    return datastores.edit(session, 'running', edits, { confirmation });
  }
  if (operations.length > 0) throw invalid(`A Set with "${action}" cannot also change data.`);
  if (!datastores.pendingCommit) {
    throw new GnmiError(status.FAILED_PRECONDITION, 'No commit is waiting to be confirmed.');
  }
  if (action === 'cancel') return datastores.cancelCommit(session, id);
  const confirmation: CommitOptions = {
    confirmed: action !== 'confirm',
    timeoutSeconds,
    persistId: id,
  };
  return datastores.followUpCommit(session, confirmation);
}

function secondsOf({ action, commit, set_rollback_duration: reset }: Commit): number | undefined {
  const duration = (commit ?? reset)?.rollback_duration;
  if (!duration && action !== 'set_rollback_duration') return undefined;
  const seconds = Math.ceil(Number(duration?.seconds ?? 0) + (duration?.nanos ?? 0) / 1e9);
  if (seconds > 0 && seconds < 2 ** 32) return seconds;
  throw invalid('The "rollback_duration" must be more than 0, and less than 2^32 seconds.');
}

/** Only a wildcard, or the replacement of a whole list, looks at the data. */
function editsOf(
  { services, session }: Call,
  operations: readonly Operation[],
  running: Branch,
): Edit[] {
  const rights = services.access.rightsOf(session, running);
  const edits: Edit[] = [];
  let [seen, applied] = [undefined as Branch | undefined, 0];
  const visible = () => {
    seen = applyEdits(seen ?? rights.view(running), edits.slice(applied));
    applied = edits.length;
    return seen;
  };
  for (const operation of operations) for (const edit of operation(visible)) edits.push(edit);
  return edits;
}
