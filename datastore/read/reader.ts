import { Branch } from '../../yang/data/tree.js';
import { findAt } from '../../yang/data/path.js';
import { YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import type { AccessControl } from '../access/access-control.js';
import { withConfigWhere, withoutState } from '../filters/content.js';
import { cutToDepth } from '../filters/depth.js';
import { allChildrenOf, type FilterPlan, fixedPlan, isTested } from '../filters/filter.js';
import { keysOnly, onlyAt, pathSelectors } from '../filters/path.js';
import { select, treeForFilters } from '../filters/select.js';
import type { WritableDatastore } from '../names.js';
import type { Session } from '../session.js';
import { inSlices } from '../pacing/slices.js';
import { isPaged } from '../paging/request.js';
import { annotated } from './annotate.js';
import { trimmed, withDefaultsInUse } from './defaults.js';
import { gather, type GatherPage } from './gather.js';
import { originTest } from './origin.js';
import type { Reading, ReadRequest } from './request.js';
import type { StateSources } from './state-sources.js';
import { type Meter, metered } from '../../yang/meter.js';
import type { MemoryBudget } from '../memory/budget.js';

export interface ReaderOptions {
  readonly schema: Schema;
  readonly datastores: {
    snapshot(name: WritableDatastore, session?: Session): Branch;
    factoryDefault?(): Promise<Branch>;
  };
  readonly access: AccessControl;
  readonly state: StateSources;
  readonly limits: { readonly 'xpath-steps': number };
  readonly memory?: MemoryBudget;
}

/** A filter or a rule notes each entry that it keeps. */
const BYTES_PER_ENTRY_VISITED = 48;
/** An XPath expression can keep a node at every step, and all of it in one go. */
const BYTES_OF_BUDGET_PER_STEP = 256;

export type { Reading };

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
      const paid = { ...request, meter };
      const run = <T>(work: Work<T>) => inSlices(metered(work, BYTES_PER_ENTRY_VISITED, meter));
      if (!isPaged(request)) {
        return run(this.present(await this.take(session, paid, plan), request, plan));
      }
      const { readPaged } = await import('../paging/paged-read.js');
      return readPaged(paid, plan, {
        schema: this.options.schema,
        xpathSteps: this.xpathSteps,
        take: this.take.bind(this, session),
        shownOf: this.shownOf.bind(this),
        present: this.present.bind(this),
        run,
      });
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

  /** With `earlier`, it is of the same configuration. */
  async take(
    session: Session,
    request: ReadRequest,
    plan: FilterPlan,
    page?: GatherPage,
    earlier?: Reading,
  ): Promise<Reading> {
    const { schema, datastores, access, state: sources } = this.options;
    const { datastore, content, withDefaults = 'explicit' } = request;
    const running = datastores.snapshot('running');
    const rights = earlier?.rights ?? access.rightsOf(session, running);
    const isOwn = datastore === 'candidate' || datastore === 'startup';
    const stored =
      earlier?.stored ??
      request.stored ??
      (datastore === 'factory-default' ? await datastores.factoryDefault?.() : undefined) ??
      (isOwn ? datastores.snapshot(datastore, session) : running);

    // A test may look at nodes that the reply leaves out.
    const hasTests = !plan.isLocal || plan.demand.some(isTested);
    const configOnly = content === 'config' && (!hasTests || datastore !== 'operational');
    const hasState =
      datastore === 'operational' || (datastore === 'running-and-state' && !configOnly);
    const state = hasState ? { sources, rule: datastore, configOnly } : undefined;
    const depth = hasTests || content === 'nonconfig' ? Infinity : (request.depth ?? Infinity);

    const hasDefaults = datastore === 'operational' || withDefaults.startsWith('report-all');
    const view =
      datastore === 'operational' ? datastore : hasDefaults ? 'with-defaults' : 'explicit';
    const config =
      state?.sources.overlay?.over(stored, view) ??
      (hasDefaults ? withDefaultsInUse(schema, stored) : stored);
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
      page,
    };
    const tree = await gather(config, plan.demand, options);
    return { tree, stored, rights };
  }

  *present(
    { tree, stored, rights }: Reading,
    request: ReadRequest,
    plan: FilterPlan,
  ): Work<Branch> {
    const { schema } = this.options;
    const { path, filter, depth = Infinity } = request;
    // RFC 8341 3.2.4: filters see only what the user may read.
    const readable = yield* rights.viewInSlices(tree);
    const visible = request.withDefaults === 'trim' ? trimmed(readable) : readable;
    const shown = yield* this.shownOf(visible, stored, request);
    if (path?.length === 0 && !filter) return cutToDepth(shown, depth) as Branch;

    const tested = treeForFilters(schema, visible, this.xpathSteps);
    const selected = yield* select(tested, shown, plan.selectors(tested), depth);
    if (selected) return selected;
    const target = path && findAt(visible, path);
    // The target exists, though nothing in it was asked for.
    if (path && target instanceof Branch) return onlyAt(visible, path, keysOnly(target));
    return new Branch(schema.root);
  }

  private get xpathSteps(): number {
    const { limits, memory } = this.options;
    const affordable = Math.floor((memory?.capacity ?? Infinity) / BYTES_OF_BUDGET_PER_STEP);
    return Math.min(limits['xpath-steps'], affordable);
  }

  private *shownOf(visible: Branch, stored: Branch, request: ReadRequest): Work<Branch> {
    const { datastore, path = [], content, originFilter } = request;
    const hasState = datastore === 'operational' || datastore === 'running-and-state';
    let shown = content === 'config' && hasState ? withoutState(visible) : visible;
    if (content === 'nonconfig') shown = yield* withConfigWhere(shown);
    if (originFilter) {
      shown = yield* withConfigWhere(shown, stored, originTest(this.options.schema, originFilter));
    }
    const defaults = request.withDefaults === 'report-all-tagged';
    const origins = request.withOrigin ?? false;
    if (!defaults && !origins) return shown;
    const isOperational = datastore === 'operational';
    const topLevel = Math.max(1, path.length);
    return annotated(shown, stored, { defaults, isOperational, origins, topLevel });
  }
}
