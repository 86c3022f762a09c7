// The RPCs of yangway-history.
import { type Annotations, AnyContent, Branch, type Instance } from '../../yang/data/tree.js';
import { EntriesBuilder } from '../../yang/data/entries-builder.js';
import type { PathStep } from '../../yang/data/path.js';
import { patchTargetOf } from '../../yang/document/api-path.js';
import { parentOf } from '../../yang/document/resource.js';
import { type AnnotationChange, type Change, diffWithAnnotations } from '../../yang/edit/diff.js';
import { mergeThreeWay } from '../../yang/edit/three-way.js';
import { YangError } from '../../yang/error.js';
import { branchToObject } from '../../yang/json/objects.js';
import { reportedBranch } from '../tree/protocol-data.js';
import type { ListSchema, OperationSchema, Schema } from '../../yang/schema/schema.js';
import type { AccessControl, Rights } from '../access/access-control.js';
import { hasNoRule } from '../access/rights.js';
import type { Datastores } from '../datastores.js';
import { childNamed, withChild } from '../tree/named-child.js';
import type { Operations } from '../operations.js';
import { inSlices } from '../pacing/slices.js';
import { Turns } from '../pacing/turns.js';
import type { StateSources } from '../read/state-sources.js';
import type { Session } from '../session.js';
import { describeCommit, isConcealed, listedCommits, type Viewer } from './describe-commits.js';
import { registerPendingCommit } from './pending-commit.js';
import { selectCommits, type Selection } from './select-commits.js';
import type { Meter } from '../../yang/meter.js';
import type { MemoryBudget } from '../memory/budget.js';

const MODULE = 'yangway-history';
const PAGE = 1000;

interface Input {
  readonly id?: string;
  readonly target?: 'running' | 'candidate';
  readonly offset?: number;
  readonly limit?: number;
  readonly selection?: Selection;
}

interface Output {
  readonly members?: object;
  /** The two configurations whose diff is part of the output. */
  readonly compared?: readonly [Branch, Branch];
}

type Handler = (
  input: Input,
  session: Session,
  rights: Rights,
  meter: Meter,
) => Output | Promise<Output>;

interface Services {
  readonly schema: Schema;
  readonly datastores: Datastores;
  readonly access: AccessControl;
  readonly operations: Operations;
  readonly state: StateSources;
  readonly memory: MemoryBudget;
}

export function registerHistoryOperations(services: Services): void {
  const { schema, datastores, access, operations } = services;
  const handlers = handlersFor(datastores);
  // One user's many requests share that user's memory and time, and keep nobody else waiting.
  const turnsByUser = new Map<string, Turns>();
  const inTurn = <T>(user: string, work: (meter: Meter) => T | Promise<T>) => {
    const turns = turnsByUser.get(user) ?? new Turns();
    turnsByUser.set(user, turns);
    return turns.take(() => services.memory.within(user, work));
  };
  operations.register(rpcNamed(schema, 'abort-confirmed-commit'), async ({ session }) => {
    await datastores.abortConfirmedCommit(session);
    return undefined;
  });
  registerPendingCommit(services.state, datastores);
  for (const [name, handle] of Object.entries(handlers)) {
    const rpc = rpcNamed(schema, name);
    operations.register(rpc, async ({ session, input: body }) => {
      const input: Input = branchToObject(body);
      const rights = access.rightsOf(session, datastores.snapshot('running'));
      const { members, compared } = await inTurn(session.user, (meter) =>
        handle(input, session, rights, meter),
      );
      if (!compared) return reportedBranch(schema, rpc.output, members);

      const view = (root: Branch) => inSlices(rights.viewInSlices(root));
      const changes = diffWithAnnotations(await view(compared[0]), await view(compared[1]));
      const { items, more } = pageOf(changes, input);
      const output = reportedBranch(schema, rpc.output, { ...members, more });
      return withChanges(schema, output, items);
    });
  }
}

const rpcNamed = ({ root }: Schema, wanted: string) =>
  root.operations.find(
    ({ module, name }) => module.name === MODULE && name === wanted,
  ) as OperationSchema;

/** The same for a commit that is concealed as for one that was never made. */
function unknownCommit(id: string | undefined): YangError {
  const message = `There is no commit ${id ? `${id} ` : ''}that you may read.`;
  return new YangError({ tag: 'invalid-value', message });
}

function handlersFor(datastores: Datastores): Record<string, Handler> {
  const { history } = datastores;
  const latestId = () => history.latest?.id ?? 0;
  const running = () => datastores.snapshot('running');

  async function commitToShow(id: string | undefined, viewer: Viewer, meter: Meter) {
    if (!hasNoRule(viewer.rights)) return history.commit(Number(id ?? latestId()));
    const commit = id
      ? history.commits.find((each) => each.id === Number(id))
      : (await listedCommits({ history, running: running(), meter }, viewer).next()).value?.commit;
    if (!commit) throw unknownCommit(id);
    return commit;
  }

  return {
    'list-commits': async ({ offset, limit = PAGE, selection }, { user }, rights, meter) => {
      const viewer = { user, rights };
      const commit: object[] = [];
      for await (const made of listedCommits(
        { history, running: running(), meter },
        viewer,
        selection ? 0 : offset,
      )) {
        if (!selection && commit.length === limit) return { members: { commit, more: true } };
        commit.push(describeCommit(made, viewer));
      }
      if (!selection) return { members: { commit, more: false } };
      const found = selectCommits(commit, selection);
      const { items, more } = pageOf(found, { offset, limit });
      return { members: { commit: items, more, total: commit.length, matches: found.length } };
    },
    'show-commit': async ({ id }, { user }, rights, meter) => {
      const viewer = { user, rights };
      const commit = await commitToShow(id, viewer, meter);
      const budget = { records: Infinity, mayRunFunctions: rights.mayWrite };
      const after = await history.rewind(running(), latestId(), commit.id, budget, meter);
      const before = await history.rewind(after, commit.id, commit.id - 1, budget, meter);
      const made = { commit, trees: [before, after] } as const;
      if (isConcealed(made, viewer)) throw unknownCommit(id);
      return { members: describeCommit(made, viewer), compared: made.trees };
    },
    'compare-candidate': async (input, session) => {
      const isNamed = 'yangway-private-candidate:private-candidate' in input;
      const owner = isNamed ? datastores.namingPrivateCandidate(session) : session;
      const versions = datastores.privateCandidateOf(owner)?.versions;
      if (!versions) return { compared: [running(), datastores.snapshot('candidate')] };
      // Its commit would not undo what others have committed since.
      return { compared: [versions.theirs, await inSlices(mergeThreeWay(versions, 'ours'))] };
    },
    rollback: async ({ id, target }, session, rights, meter) => {
      rights.checkWriter(`${MODULE}:rollback`);
      const root = await history.rewind(
        running(),
        latestId(),
        history.commit(Number(id)).id,
        undefined,
        meter,
      );
      history.rewinder.forget(root);
      const commit = await datastores.rollBack(session, root, `Back to commit ${id}`, target);
      return { members: { id: commit && String(commit.id) } };
    },
  };
}

function pageOf<T>(all: Iterable<T>, { offset = 0, limit = PAGE }: Input) {
  const items: T[] = [];
  let skipped = 0;
  for (const item of all) {
    if (items.length === limit) return { items, more: true };
    if (skipped++ >= offset) items.push(item);
  }
  return { items, more: false };
}

function withChanges(
  schema: Schema,
  output: Branch,
  changes: readonly (Change | AnnotationChange)[],
): Branch {
  const list = childNamed(output.schema, 'change') as ListSchema;
  const entries = new EntriesBuilder<Branch>(list);
  for (const { kind, path, placement, before, after, oldAnnotations, annotations } of changes) {
    const step = path.at(-1) as PathStep;
    const content = (data: Instance | undefined, metadata: Annotations | undefined) =>
      data === undefined || kind === 'move'
        ? undefined
        : new AnyContent({
            encoding: 'tree',
            tree: parentOf(step, data, data instanceof Branch ? undefined : metadata),
          });
    const entry = reportedBranch(schema, list, {
      operation: kind === 'annotate' ? 'update' : kind,
      ...patchTargetOf(path, placement),
    });
    entries.add(
      withChild(
        withChild(entry, 'before', content(before, oldAnnotations)),
        'after',
        content(after, annotations),
      ),
    );
  }
  return output.with(list, entries.build());
}
