// The RPCs of yangway-history.
import { AnyContent, type Branch, type Instance } from '../../yang/data/tree.js';
import { EntriesBuilder } from '../../yang/data/entries-builder.js';
import type { PathStep } from '../../yang/data/path.js';
import { patchTargetOf } from '../../yang/document/api-path.js';
import { parentOf } from '../../yang/document/resource.js';
import { type Change, diff } from '../../yang/edit/diff.js';
import { branchToObject } from '../../yang/json/objects.js';
import { reportedBranch } from '../tree/protocol-data.js';
import type { ListSchema, Schema } from '../../yang/schema/schema.js';
import type { AccessControl, Rights } from '../access/access-control.js';
import type { Datastores } from '../datastores.js';
import { childNamed, withChild } from '../tree/named-child.js';
import type { Operations } from '../operations.js';
import type { StateSources } from '../read/state-sources.js';
import type { Session } from '../session.js';
import { describeCommit, describeCommits } from './describe-commits.js';
import { registerPendingCommit } from './pending-commit.js';
import type { Meter } from '../../yang/meter.js';
import type { MemoryBudget } from '../memory/budget.js';

const MODULE = 'yangway-history';

interface Input {
  readonly id?: string;
  readonly offset?: number;
  readonly limit?: number;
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
  registerPendingCommit(services.state, datastores);
  for (const rpc of schema.root.operations.filter(({ module }) => module.name === MODULE)) {
    operations.register(rpc, async ({ session, input: body }) => {
      const input: Input = branchToObject(body);
      const rights = access.rightsOf(session, datastores.snapshot('running'));
      const handle = handlers[rpc.name] as Handler;
      const { members, compared } = await services.memory.within(session.user, (meter) =>
        handle(input, session, rights, meter),
      );
      if (!compared) return reportedBranch(schema, rpc.output, members);

      const changes = diff(rights.view(compared[0]), rights.view(compared[1]));
      const { items, more } = pageOf(changes, input);
      const output = reportedBranch(schema, rpc.output, { ...members, more });
      return withChanges(schema, output, items);
    });
  }
}

function handlersFor(datastores: Datastores): Record<string, Handler> {
  const { history } = datastores;
  const latestId = () => history.latest?.id ?? 0;
  const configurationAfter = (id: number, meter: Meter) =>
    history.rewind(datastores.snapshot('running'), latestId(), id, undefined, meter);

  return {
    'list-commits': async (input, { user }, rights, meter) => {
      const { items, more } = pageOf(history.commits.toReversed(), input);
      const running = datastores.snapshot('running');
      const commit = await describeCommits(items, { history, running, meter }, { user, rights });
      return { members: { commit, more } };
    },
    'show-commit': async ({ id = latestId() }, { user }, rights, meter) => {
      const commit = history.commit(Number(id));
      const after = await configurationAfter(commit.id, meter);
      const before = await history.rewind(after, commit.id, commit.id - 1, undefined, meter);
      const compared = [before, after] as const;
      return { members: describeCommit(commit, compared, { user, rights }), compared };
    },
    'compare-candidate': () => ({
      compared: [datastores.snapshot('running'), datastores.snapshot('candidate')],
    }),
    rollback: async ({ id }, session, rights, meter) => {
      rights.checkWriter(`${MODULE}:rollback`);
      const root = await configurationAfter(history.commit(Number(id)).id, meter);
      const commit = await datastores.rollBack(session, root, `Back to commit ${id}`);
      return { members: { id: commit && String(commit.id) } };
    },
    'abort-confirmed-commit': async (_input, session) => {
      await datastores.abortConfirmedCommit(session);
      return { members: {} };
    },
  };
}

function pageOf<T>(all: Iterable<T>, { offset = 0, limit = 1000 }: Input) {
  const items: T[] = [];
  let skipped = 0;
  for (const item of all) {
    if (items.length === limit) return { items, more: true };
    if (skipped++ >= offset) items.push(item);
  }
  return { items, more: false };
}

function withChanges(schema: Schema, output: Branch, changes: readonly Change[]): Branch {
  const list = childNamed(output.schema, 'change') as ListSchema;
  const entries = new EntriesBuilder<Branch>(list);
  for (const { kind, path, placement, before, after } of changes) {
    const step = path.at(-1) as PathStep;
    const content = (data: Instance | undefined) =>
      data === undefined || kind === 'move'
        ? undefined
        : new AnyContent({ encoding: 'tree', tree: parentOf(step, data) });
    const entry = reportedBranch(schema, list, {
      operation: kind,
      ...patchTargetOf(path, placement),
    });
    entries.add(withChild(withChild(entry, 'before', content(before)), 'after', content(after)));
  }
  return output.with(list, entries.build());
}
