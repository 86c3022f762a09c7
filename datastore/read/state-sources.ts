import { type Branch, type Child, type Entries, entryWithKeys } from '../../yang/data/tree.js';
import { branchToObject } from '../../yang/json/objects.js';
import { EntriesBuilder } from '../../yang/data/entries-builder.js';
import { type DataPath, formatPath } from '../../yang/data/path.js';
import { isRefusal, messageOf, YangError } from '../../yang/error.js';
import { isWithdrawn, reportedBranch } from '../tree/protocol-data.js';
import type {
  BranchSchema,
  ContainerSchema,
  DataSchema,
  ListSchema,
  Schema,
} from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import type { Work } from '../../yang/work.js';
import { Listeners } from '../events/listeners.js';
import type { Log } from '../log.js';
import { nodesAlong } from '../tree/schema-path.js';
import type { Session } from '../session.js';
import { inSlices } from '../pacing/slices.js';
import { withTimeLimit } from '../pacing/time-limit.js';
import { entriesOf, isLazy, type ListRequest } from './lazy-lists.js';
import { merged } from './merge-state.js';
import { bytesOfBranch } from '../../yang/codec/costs.js';
import { type Meter, metered } from '../../yang/meter.js';

type Awaitable<T> = T | Promise<T>;

export interface StateRequest {
  /** The instance of the node's parent. */
  readonly parent: DataPath;
  /** The keys along `parent`, outermost first. */
  readonly keys: readonly Value[];
  /** The keys of the only entry that is wanted, if so. Returning others too does no harm. */
  readonly entry?: readonly Value[];
  /** For a list: more on which of its entries are needed. */
  readonly list?: ListRequest;
  readonly session: Session;
  readonly meter?: Meter;
  /** Aborted at the time limit. */
  readonly signal: AbortSignal;
}

export type StateNode = ContainerSchema | ListSchema;
export type StateSource = (
  request: StateRequest,
) => Awaitable<Branch | Entries<Branch> | undefined>;

/** Returns a container's RFC 7951 object, or a list's entries: an iterable or a `LazyList`. */
export type ObjectSource = (request: StateRequest) => Awaitable<object | undefined>;

export interface SourceOptions {
  /** Whether it tells of its changes. By default it does once `changed` was called for its node. */
  readonly announces?: () => boolean;
}

/** Running as it is stored or with its defaults, each with state; or the operational datastore. */
export type View = 'explicit' | 'with-defaults' | 'operational';

/** State that may lie anywhere in the tree, and is known without asking. Sources add to it. */
export interface StateOverlay {
  over(running: Branch, view: View): Branch;
}

export interface StateOptions {
  readonly schema: Schema;
  readonly log: Log;
  readonly limits: { readonly 'state-seconds': number };
}

/** Who can tell the state of which container or list. Nothing is kept between requests. */
export class StateSources {
  /** Whoever replaces it calls `changed`. */
  overlay: StateOverlay | undefined;
  private readonly sources = new Map<BranchSchema, Set<StateSource>>();
  /** Whether each source calls `changed`, where that is not known by its node. */
  private readonly announcers = new WeakMap<StateSource, () => boolean>();
  private readonly announced = new Set<BranchSchema | DataSchema>();
  private readonly countBelow = new Map<BranchSchema, number>();
  private readonly changes: Listeners<DataSchema>;

  constructor(private readonly options: StateOptions) {
    this.changes = new Listeners(options.log);
  }

  /** Several sources may share a node. Returns what takes the source away again. */
  register(node: StateNode, source: StateSource, { announces }: SourceOptions = {}): () => void {
    if (announces) this.announcers.set(source, announces);
    const sources = this.sources.get(node) ?? new Set();
    this.sources.set(node, sources.add(source));
    this.count(node.dataParent, 1);
    return () => {
      if (sources.delete(source)) this.count(node.dataParent, -1);
    };
  }

  /** `node` may be a schema path: `/ietf-netconf-monitoring:netconf-state/sessions`. */
  registerObject(
    node: StateNode | string,
    source: ObjectSource,
    options?: SourceOptions,
  ): () => void {
    const target = this.resolve(node);
    if (!target) return () => undefined;
    const decoded: StateSource = async (request) => {
      let object = await source(request);
      if (!object) return undefined;
      if (target.kind === 'list' && isLazy(object)) {
        const stub = (keys: readonly Value[]) => branchToObject(entryWithKeys(target, keys));
        object = await entriesOf(object, request.list ?? {}, stub);
      }
      const work = this.decode(target, object, request.parent);
      return inSlices(metered(work, 2 * bytesOfBranch(target), request.meter));
    };
    return this.register(target, decoded, options);
  }

  /** Tells on-change subscribers that a source has more to show than counters. */
  changed(node: DataSchema | string): void {
    const target = typeof node === 'string' ? this.resolve(node) : node;
    if (!target) return;
    this.announced.add(target);
    this.changes.emit(target);
  }

  /** The nodes with a source whose changes can be found only by asking it again. */
  get silentNodes(): BranchSchema[] {
    const isSilent = (node: BranchSchema, source: StateSource) =>
      !(this.announcers.get(source)?.() ?? this.announced.has(node));
    return [...this.sources]
      .filter(([node, sources]) => [...sources].some((source) => isSilent(node, source)))
      .map(([node]) => node);
  }

  onChange(listener: (node: DataSchema) => void): () => void {
    return this.changes.add(listener);
  }

  hasSourceAt(node: BranchSchema): boolean {
    return (this.sources.get(node)?.size ?? 0) > 0;
  }

  hasSourcesBelow(node: BranchSchema): boolean {
    return (this.countBelow.get(node) ?? 0) > 0;
  }

  /** Asks every source of the node. One that fails or is late fails the read: no part is hidden. */
  async fetch(
    node: StateNode,
    request: Omit<StateRequest, 'keys' | 'signal'>,
  ): Promise<Child | undefined> {
    const keys = request.parent.flatMap((step) => step.keys ?? []);
    const sources = [...(this.sources.get(node) ?? [])];
    // Sources that share a list know neither the positions in it nor all that an entry holds.
    const { configured, only } = request.list ?? {};
    const list = sources.length > 1 ? { configured, only } : request.list;
    try {
      const answers = await withTimeLimit(this.options.limits['state-seconds'], (signal) =>
        Promise.all(sources.map(async (ask) => ask({ ...request, list, keys, signal }))),
      );
      return await inSlices(union(node, answers));
    } catch (error) {
      throw isRefusal(error) ? error : this.failure(node, request.parent, error);
    }
  }

  /** A YangError here is about the source's own data, which the user may have no right to see. */
  private failure(node: StateNode, parent: DataPath, error: unknown): YangError {
    const path = [...parent, { node }];
    const place = formatPath(path);
    this.options.log.error({ path: place, err: error }, 'state could not be read');
    const cause =
      error instanceof YangError ? 'its source gave invalid data; see the log' : messageOf(error);
    const message = `The state of ${place} could not be read: ${cause.replace(/\.$/, '')}.`;
    return new YangError({ tag: 'operation-failed', message, path });
  }

  private *decode(
    node: StateNode,
    object: object,
    parent: DataPath,
  ): Work<Branch | Entries<Branch>> {
    const { schema } = this.options;
    const path = [...parent, { node }];
    if (node.kind === 'container') return reportedBranch(schema, node, object, path);
    const builder = new EntriesBuilder<Branch>(node);
    for (const entry of object as Iterable<object>) {
      builder.add(reportedBranch(schema, node, entry, path));
      yield;
    }
    return builder.build();
  }

  private count(node: BranchSchema, step: number): void {
    this.countBelow.set(node, (this.countBelow.get(node) ?? 0) + step);
    if (node.kind !== 'root') this.count(node.dataParent, step);
  }

  private resolve(node: StateNode | string): StateNode | undefined {
    if (typeof node !== 'string') return node;
    if (isWithdrawn(this.options.schema, node)) return undefined;
    const found = nodesAlong(this.options.schema, node).at(-1);
    if (found?.kind === 'container' || found?.kind === 'list') return found;
    throw new Error(`${node} is neither a container nor a list, so it can have no source.`);
  }
}

function* union(
  node: StateNode,
  answers: readonly (Branch | Entries<Branch> | undefined)[],
): Work<Child | undefined> {
  let all: Child | undefined;
  for (const answer of answers) {
    if (!answer || ('size' in answer && answer.size === 0)) continue;
    all = yield* merged(node, all, answer, 'union');
  }
  return all;
}
