import type { Participant, Plan, Step } from '../../../datastore/commit/participant.js';
import { nodesAlong } from '../../../datastore/tree/schema-path.js';
import { withTimeLimit } from '../../../datastore/pacing/time-limit.js';
import { FUNCTION, refuse, TEXT } from '../../../yang/arguments/checks.js';
import { isObject, isOpaque } from '../../../yang/arguments/describe.js';
import { Branch } from '../../../yang/data/tree.js';
import { messageOf, YangError } from '../../../yang/error.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import type { OperationSchema } from '../../../yang/schema/schema.js';
import { AccessibleTree } from '../../../yang/xpath/accessible-tree.js';
import type { Adapter, AdapterContext, Handlers } from '../contract/adapter.js';
import type { Changes } from '../contract/changes.js';
import { checkHandlers } from '../contract/checks.js';
import { placeOfFault } from './fault-place.js';
import type { HostServices } from './host-services.js';
import { notificationOf } from './notification.js';
import { PatientMemo } from './patient-memo.js';
import { plainObject } from './plain-object.js';
import { keysOf } from './schema-path.js';
import { changesAt, type NodeChange, type OwnedPath } from './tree-changes.js';
import { TreeConfiguration } from './tree-configuration.js';

/** A call of `check` or `apply`, yet to be made. */
interface Delivery {
  readonly changes: ReadonlyMap<string, readonly NodeChange[]>;
  readonly before: TreeConfiguration;
  readonly after: TreeConfiguration;
  readonly initial?: boolean;
}

/** Stands between one adapter and the datastore, which so never meets its faults. */
export class HostedAdapter implements Participant {
  private readonly owned = new Map<string, OwnedPath>();
  private readonly memo: PatientMemo;
  /** The paths of the state whose changes it has ever told of. */
  private readonly announced = new Set<string>();
  private handlers: Handlers = {};
  private configuration: TreeConfiguration;
  private stopped = false;
  /** What takes its metrics, operations and state sources away again. */
  private readonly withdrawals: (() => void)[] = [];

  constructor(
    private readonly adapter: Adapter,
    private readonly services: HostServices,
  ) {
    this.memo = new PatientMemo(services.memoOf(adapter.name), services.logOf(adapter.name));
    this.configuration = this.configurationOf(new Branch(services.schema.root));
  }

  async start(shared: AdapterContext['shared']): Promise<void> {
    const { schema, state, limits } = this.services;
    for (const path of this.adapter.config) {
      const nodes = nodesAlong(schema, path);
      if (!nodes.every(({ config }) => config)) {
        throw new Error(`${path} is not configuration.`);
      }
      this.owned.set(path, nodes as OwnedPath);
    }
    const context = this.context(shared);
    const handlers = await withTimeLimit(limits['adapter-seconds'], () =>
      this.adapter.start(context),
    ).catch((cause: unknown) => {
      const place = placeOfFault(cause);
      throw place ? new Error(`${messageOf(cause)} (${place})`, { cause }) : cause;
    });
    this.handlers = handlers ?? {};
    try {
      checkHandlers(handlers, `The handlers of ${this.adapter.name}`);
      // Every path is resolved before any is registered, so a wrong one leaves nothing behind.
      const { state: sources = {}, operations = {} } = this.handlers;
      for (const path of Object.keys({ ...sources, ...operations })) nodesAlong(schema, path);
      this.withdrawals.push(this.services.metrics.register(this.handlers.metrics ?? {}));
      for (const path of Object.keys(operations)) this.registerOperation(path);
      for (const [path, source] of Object.entries(sources)) {
        const withdraw = state.registerObject(
          path,
          ({ keys, entry, list, signal }) => source?.({ keys, entry, match: list?.match, signal }),
          { announces: () => this.announced.has(path) },
        );
        this.withdrawals.push(withdraw, () => state.changed(path));
        state.changed(path);
      }
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  /** Nothing is undone if this fails: there is no earlier configuration to go back to. */
  applyStored(root: Branch): Promise<void> {
    const after = this.configurationOf(root);
    const changes = this.changesBetween(undefined, after);
    return this.apply({ changes, before: this.configuration, after, initial: true });
  }

  plan(beforeRoot: Branch, afterRoot: Branch, undoes = false): Plan | undefined {
    const isTouched = ([top]: OwnedPath) =>
      top && (beforeRoot.get(top) !== afterRoot.get(top) || hasConditionalDefault(top));
    if (![...this.owned.values()].some(isTouched)) return undefined;
    const [before, after] = [this.configurationOf(beforeRoot), this.configurationOf(afterRoot)];
    const whole = { changes: this.changesBetween(before, after), before, after };
    const [removals, updates] = splitRemovals(whole);
    if (!removals && !updates) return undefined;
    return {
      check: () => this.call((signal) => this.handlers.check?.(this.present(whole, signal))),
      removals: removals && this.stepFor(removals, undoes),
      updates: updates && this.stepFor(updates, undoes),
    };
  }

  /** Running has changed, perhaps only in parts that the adapter reads and does not own. */
  follow(root: Branch): void {
    if (this.configuration.tree.root.data !== root) this.configuration = this.configurationOf(root);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    for (const withdraw of this.withdrawals.splice(0)) withdraw();
    await this.call(() => this.handlers.stop?.()).catch((error) => this.report(error, 'stop'));
    this.memo.close();
  }

  private stepFor(delivery: Delivery, undoes: boolean): Step {
    const apply = () => this.apply(delivery);
    return {
      apply: undoes ? apply : () => this.memo.requiredFor(apply),
      undo: async () => {
        const changes = mapChanges(delivery, (all) => all.map((change) => change.reversed()));
        const reverse = { changes, before: delivery.after, after: delivery.before };
        const errors: unknown[] = [];
        for (const part of splitRemovals(reverse)) {
          if (part) await this.apply(part).catch((error) => errors.push(error));
        }
        if (errors.length > 0) throw errors[0];
      },
    };
  }

  private apply(delivery: Delivery): Promise<void> {
    this.configuration = delivery.after;
    return this.call((signal) => this.handlers.apply?.(this.present(delivery, signal)));
  }

  private present({ changes, before, after, initial = false }: Delivery, signal: AbortSignal) {
    const of = (path: string) => {
      const found = changes.get(path);
      if (!found) throw new Error(`${path} is not among its "config" paths.`);
      return found;
    };
    return { of, before, after, initial, signal } as Changes;
  }

  private changesBetween(before: TreeConfiguration | undefined, after: TreeConfiguration) {
    return new Map([...this.owned].map(([name, path]) => [name, changesAt(path, before, after)]));
  }

  private registerOperation(schemaPath: string): void {
    const { schema, operations, datastores } = this.services;
    const operation = nodesAlong(schema, schemaPath).at(-1) as OperationSchema;
    if (!('input' in operation)) throw new Error(`${schemaPath} is not an RPC or an action.`);
    const withdraw = operations.register(operation, async ({ session: { user }, path, input }) => {
      const tree = new AccessibleTree(schema, datastores.snapshot('running'));
      const members = plainObject(tree, tree.graft(input, path)) as Record<string, unknown>;
      const handler = this.handlers.operations?.[schemaPath];
      const output = await this.call<unknown>((signal) =>
        handler?.(members, { keys: keysOf(path), user, signal }),
      );
      try {
        return branchFromObject(schema, operation.output, output ?? {});
      } catch (error) {
        throw this.failure(new Error(`its output is invalid: ${messageOf(error)}`));
      }
    });
    this.withdrawals.push(withdraw);
  }

  private context(shared: AdapterContext['shared']): AdapterContext {
    const { schema, state, events, datastores, logOf, term = 0 } = this.services;
    const current = () => this.configuration;
    return {
      log: logOf(this.adapter.name),
      memo: {
        read: () => this.memo.read(),
        write: (value) => {
          JSON.stringify(value, onlyPlain);
          this.memo.write(value);
        },
      },
      term,
      shared: (create) => {
        FUNCTION(create, 'shared: its argument');
        return shared(create);
      },
      get configuration() {
        return current();
      },
      notify: (schemaPath, body, ...keys) => {
        try {
          TEXT(schemaPath, 'The path');
          // An adapter in JavaScript may pass the keys as the array that it was given.
          events.publish(...notificationOf(schema, schemaPath, body, keys.flat()));
        } catch (error) {
          this.report(error, 'send a notification');
        }
      },
      stateChanged: (path) => {
        TEXT(path, 'stateChanged: the path');
        this.announced.add(path);
        state.changed(path);
      },
      betweenCommits: (work) =>
        datastores
          .betweenWrites(() =>
            this.stopped
              ? undefined
              : this.call(() => (FUNCTION(work, 'betweenCommits: the work'), work())),
          )
          .catch((error) => this.report(error, 'finish its work between commits')),
    };
  }

  private async call<T>(work: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
    try {
      return await withTimeLimit(this.services.limits['adapter-seconds'], work);
    } catch (error) {
      throw error instanceof YangError ? error : this.failure(error);
    }
  }

  private failure(cause: unknown): YangError {
    this.services.logOf(this.adapter.name).warn({ err: cause }, 'the adapter failed');
    const message = `The ${this.adapter.name} adapter failed: ${messageOf(cause)}`;
    return new YangError({ tag: 'operation-failed', message });
  }

  private report(error: unknown, task: string): void {
    const log = this.services.logOf(this.adapter.name);
    log.error({ reason: messageOf(error) }, `the adapter could not ${task}`);
  }

  private configurationOf(root: Branch): TreeConfiguration {
    return new TreeConfiguration(this.services.schema, root);
  }
}

/** Such a default comes and goes with other nodes. */
const hasConditionalDefault = (node: OwnedPath[number]) =>
  'type' in node && node.cases.length + node.whens.length > 0;

/** For `JSON.stringify`, which would write a Promise or a Map as `{}`. */
function onlyPlain(_name: string, value: unknown): unknown {
  return isObject(value) && isOpaque(value) ? refuse(value, 'A memo', 'plain data') : value;
}

function mapChanges(delivery: Delivery, map: (all: readonly NodeChange[]) => NodeChange[]) {
  return new Map([...delivery.changes].map(([path, all]) => [path, map(all)]));
}

/** The removals and the rest; undefined for a part that is empty. */
function splitRemovals(delivery: Delivery): (Delivery | undefined)[] {
  return [true, false].map((removes) => {
    const isInPart = ({ kind }: NodeChange) => (kind === 'removed') === removes;
    const changes = mapChanges(delivery, (all) => all.filter(isInPart));
    const isEmpty = [...changes.values()].every((all) => all.length === 0);
    return isEmpty ? undefined : { ...delivery, changes };
  });
}
