import { Branch } from '../../yang/data/tree.js';
import { findAt } from '../../yang/data/path.js';
import { YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import type { AccessControl } from '../access/access-control.js';
import type { Rights } from '../access/rights.js';
import { withConfigWhere, withoutState } from '../filters/content.js';
import { cutToDepth } from '../filters/depth.js';
import { allChildrenOf, type FilterPlan, fixedPlan, isTested } from '../filters/filter.js';
import { keysOnly, onlyAt, paged, pathSelectors } from '../filters/path.js';
import { select, treeForFilters } from '../filters/select.js';
import type { WritableDatastore } from '../names.js';
import type { Session } from '../session.js';
import { inSlices } from '../pacing/slices.js';
import { annotated } from './annotate.js';
import { trimmed, withDefaultsInUse } from './defaults.js';
import { gather, type GatherOptions } from './gather.js';
import { originTest } from './origin.js';
import type { ReadRequest } from './request.js';
import type { StateSources } from './state-sources.js';
import { type Meter, metered } from '../../yang/meter.js';
import type { MemoryBudget } from '../memory/budget.js';

export interface ReaderOptions {
  readonly schema: Schema;
  readonly datastores: { snapshot(name: WritableDatastore): Branch };
  readonly access: AccessControl;
  readonly state: StateSources;
  readonly limits: { readonly 'xpath-steps': number };
  readonly memory?: MemoryBudget;
}

/** A filter or a rule notes each entry that it keeps. */
const BYTES_PER_ENTRY_VISITED = 48;
/** An XPath expression can keep a node at every step, and all of it in one go. */
const BYTES_OF_BUDGET_PER_STEP = 256;

/** A datastore at one moment, before any rule or filter is applied. */
export interface Reading {
  /** At least what the request can touch, with the defaults and the state that it asks for. */
  readonly tree: Branch;
  /** The configuration that it was made from. */
  readonly stored: Branch;
  readonly rights: Rights;
}

/** Every read takes one path: snapshot, defaults, state, access rules, filters. */
export class Reader {
  constructor(private readonly options: ReaderOptions) {}

  /**
   * A tree from the root, for the writers. With a `path`, `findAt` finds the target in it exactly
   * if it exists and may be read. Its lists may be computed as they are iterated.
   */
  async read(session: Session, request: ReadRequest): Promise<Branch> {
    const plan = this.planFor(request);
    const build = async (meter?: Meter) => {
      meter?.charge(plan.bytes ?? 0);
      const reading = await this.take(session, { ...request, meter }, plan);
      return inSlices(
        metered(this.present(reading, request, plan), BYTES_PER_ENTRY_VISITED, meter),
      );
    };
    const { memory } = this.options;
    const isUnpaid = memory && !request.meter && session.protocol !== 'system';
    return isUnpaid ? memory.within(session.user, build) : build(request.meter);
  }

  /** Throws if the request cannot be answered, whatever the data. */
  planFor({ datastore, path = [], filter, withOrigin, originFilter }: ReadRequest): FilterPlan {
    if ((withOrigin || originFilter) && datastore !== 'operational') {
      const message = 'Only the operational datastore has origins.';
      throw new YangError({ tag: 'invalid-value', layer: 'protocol', message });
    }
    const { root } = this.options.schema;
    const target = path.at(-1)?.node;
    if (!target) return filter?.planFor(root) ?? fixedPlan(allChildrenOf(root));
    const fields = 'dataChildren' in target ? filter?.planFor(target).demand : undefined;
    return fixedPlan(pathSelectors(path, fields));
  }

  async take(session: Session, request: ReadRequest, plan: FilterPlan): Promise<Reading> {
    const { schema, datastores, access, state: sources } = this.options;
    const { datastore, content, withDefaults = 'explicit' } = request;
    const running = datastores.snapshot('running');
    const rights = access.rightsOf(session, running);
    const isOwn = datastore === 'candidate' || datastore === 'startup';
    const stored = isOwn ? datastores.snapshot(datastore) : running;

    // A test may look at nodes that the reply leaves out.
    const hasTests = !plan.isLocal || plan.demand.some(isTested);
    const configOnly = content === 'config' && (!hasTests || datastore !== 'operational');
    const hasState =
      datastore === 'operational' || (datastore === 'running-and-state' && !configOnly);
    const state = hasState ? { sources, rule: datastore, configOnly } : undefined;
    const depth = hasTests || content === 'nonconfig' ? Infinity : (request.depth ?? Infinity);

    const hasDefaults = datastore === 'operational' || withDefaults.startsWith('report-all');
    const config = hasDefaults ? withDefaultsInUse(schema, stored) : stored;
    const keepsContainers = !plan.isLocal || Boolean(request.path && request.filter);
    const options = {
      schema,
      stored,
      session,
      rights,
      state,
      depth,
      keepsContainers,
      meter: request.meter,
      page: pageOf(request, rights),
    };
    const tree = await gather(config, plan.demand, options);
    return { tree, stored, rights };
  }

  *present(
    { tree, stored, rights }: Reading,
    request: ReadRequest,
    plan: FilterPlan,
  ): Work<Branch> {
    const { schema, limits, memory } = this.options;
    const { path, filter, depth = Infinity } = request;
    // RFC 8341 3.2.4: filters see only what the user may read.
    const readable = yield* rights.viewInSlices(tree);
    const visible = request.withDefaults === 'trim' ? trimmed(readable) : readable;
    const shown = yield* this.shownOf(visible, stored, request);
    if (path?.length === 0 && !filter) return cutToDepth(shown, depth) as Branch;

    const affordable = Math.floor((memory?.capacity ?? Infinity) / BYTES_OF_BUDGET_PER_STEP);
    const tested = treeForFilters(schema, visible, Math.min(limits['xpath-steps'], affordable));
    const selected = yield* select(tested, shown, plan.selectors(tested), depth);
    if (selected) return selected;
    const target = path && findAt(visible, path);
    // The target exists, though nothing in it was asked for.
    if (path && target instanceof Branch) return onlyAt(visible, path, keysOnly(target));
    return new Branch(schema.root);
  }

  private *shownOf(visible: Branch, stored: Branch, request: ReadRequest): Work<Branch> {
    const { datastore, path = [], content, originFilter, offset, limit } = request;
    const hasState = datastore === 'operational' || datastore === 'running-and-state';
    let shown = content === 'config' && hasState ? withoutState(visible) : visible;
    if (content === 'nonconfig') shown = yield* withConfigWhere(shown);
    if (originFilter) {
      shown = yield* withConfigWhere(shown, stored, originTest(this.options.schema, originFilter));
    }
    if (offset !== undefined || limit !== undefined)
      shown = yield* paged(shown, path, offset, limit);
    const defaults = request.withDefaults === 'report-all-tagged';
    const origins = request.withOrigin ?? false;
    if (!defaults && !origins) return shown;
    const isOperational = datastore === 'operational';
    const topLevel = Math.max(1, path.length);
    return annotated(shown, stored, { defaults, isOperational, origins, topLevel });
  }
}

/** It is known ahead only if no later step can drop an entry, and so shift the others. */
function pageOf(request: ReadRequest, rights: Rights): GatherOptions['page'] {
  const { path = [], content, originFilter, offset = 0, limit } = request;
  const list = path.at(-1)?.node;
  if (!list || (offset === 0 && limit === undefined)) return undefined;
  if (content === 'nonconfig' || originFilter) return undefined;
  if (!rights.mayReadAll(path.map(({ node }) => ({ node })))) return undefined;
  return { list, start: offset, end: offset + (limit ?? Infinity) };
}
