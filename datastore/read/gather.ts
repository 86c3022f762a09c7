// The first step of a read: drop what the request cannot touch, and fetch the state that it can.
import { Branch, type Child, type Entries, type Entry } from '../../yang/data/tree.js';
import { type DataPath, formatPath, stepToEntry } from '../../yang/data/path.js';
import type { EntryKey } from '../../yang/data/entry-key.js';
import type { ContainerSchema, DataSchema, ListSchema, Schema } from '../../yang/schema/schema.js';
import { AccessibleTree } from '../../yang/xpath/accessible-tree.js';
import type { Rights } from '../access/rights.js';
import { EntryList, mapped, picked } from '../filters/derived-entries.js';
import { demandBelow, EntrySelectors, type Selector } from '../filters/filter.js';
import {
  hasContent,
  isDisplaced,
  isKey,
  isNonPresence,
  type Slots,
  unlessEmptied,
  withSlots,
} from '../filters/reshape.js';
import type { Session } from '../session.js';
import { inSlices, Pace } from '../pacing/slices.js';
import type { ListHints, ListRequest } from './lazy-lists.js';
import { merged } from './merge-state.js';
import type { StateNode, StateSources } from './state-sources.js';
import { bytesOfBranch } from '../../yang/codec/costs.js';
import { type Meter, metered } from '../../yang/meter.js';

export interface GatherOptions {
  readonly schema: Schema;
  /** The configuration without its defaults. */
  readonly stored: Branch;
  readonly session: Session;
  readonly rights: Rights;
  readonly meter?: Meter;
  /** Absent for a datastore without state. */
  readonly state?: {
    readonly sources: StateSources;
    readonly rule: 'operational' | 'running-and-state';
    readonly configOnly: boolean;
  };
  /** How many levels of a selected node can reach the reply or a test. */
  readonly depth: number;
  /** Whether it matters that a container exists when nothing in it is wanted. */
  readonly keepsContainers: boolean;
  readonly page?: GatherPage;
}

/** A paged read gathers twice: to find the page's entries, and then to read them. */
export interface GatherPage {
  /** The nodes down to the target. */
  readonly along: readonly DataSchema[];
  /** What those hold with their state, by path, so that no source is asked twice. */
  readonly fetched: Map<string, Child | undefined>;
  /** The list that is paged. It has `hints` the first time, and `rows` the second. */
  readonly list?: DataSchema;
  readonly hints?: ListHints;
  readonly rows?: readonly { readonly key: EntryKey; readonly entry: Entry }[];
  /** Of any other list, only so many entries reach the reply. */
  readonly sublistLimit?: number;
}

/** What is wanted of a branch: the children that `selectors` name, and `levels` levels of all. */
interface Wanted {
  readonly selectors: readonly Selector[];
  readonly levels: number;
}

export function gather(
  root: Branch,
  demand: readonly Selector[],
  options: GatherOptions,
): Promise<Branch> {
  return new Gathering(options).inBranch(root, [], { selectors: demand, levels: 0 });
}

class Gathering {
  private readonly pace = new Pace();

  constructor(private readonly options: GatherOptions) {}

  async inBranch(branch: Branch, path: DataPath, wanted: Wanted): Promise<Branch> {
    const slots: Slots = [...branch.slots];
    const mustShow = wanted.levels > 0 || this.options.keepsContainers;
    for (const node of branch.schema.dataChildren) {
      const selectors = wanted.selectors.filter((selector) => selector.node === node);
      // State that is not wanted itself may be all that shows that its parent exists.
      const least =
        mustShow && isNonPresence(branch.schema) && !hasContent(branch.schema, slots) ? 1 : 0;
      const own = { selectors, levels: Math.max(least, wanted.levels - 1) };
      if (selectors.length === 0 && own.levels === 0) {
        if (!mustShow && !isKey(node)) slots[node.slot] = undefined;
      } else if (this.isRuledOut(node, branch, path)) {
        continue;
      } else if (node.kind === 'list') {
        slots[node.slot] = await this.inList(node, branch, path, own);
      } else if (node.kind === 'container') {
        slots[node.slot] = await this.inContainer(node, branch, path, own);
      }
    }
    return withSlots(branch, slots);
  }

  private async inContainer(node: ContainerSchema, parent: Branch, path: DataPath, wanted: Wanted) {
    const found = (await this.withState(node, parent, parent.get(node), path)) as
      Branch | undefined;
    const below = this.below(wanted.selectors, wanted.levels);
    const hasSources = this.hasSourcesBelow(node);
    if (!hasSources && below.levels > 0) return found;
    const isImplied = hasSources && !node.presence && !isDisplaced(node, parent);
    const branch = found ?? (isImplied ? new Branch(node) : undefined);
    return branch && unlessEmptied(await this.inBranch(branch, [...path, { node }], below));
  }

  private async inList(node: ListSchema, parent: Branch, path: DataPath, wanted: Wanted) {
    const own = new EntrySelectors(wanted.selectors);
    const isKeyed = own.forAny.length === 0 && wanted.levels === 0;
    const narrow = (all?: Entries<Branch>) =>
      all && isKeyed ? picked(all, own.byKey.keys()) : all;
    const only = isKeyed && own.byKey.size === 1 ? wanted.selectors[0]?.entry : undefined;
    const { page, rights } = this.options;
    const rows = page?.list === node ? page.rows : undefined;
    const select = rows ? (all?: Entries<Branch>) => all && onPage(all, rows) : narrow;
    const wantedKeys =
      rows?.map(({ entry }) => (entry as Branch).keyValues) ?? (only?.values && [only.values]);
    const whole = await this.withState(node, parent, select(parent.get(node)), path, wantedKeys);
    const entries = select(whole as Entries<Branch> | undefined);
    if (!entries || !(isKeyed || this.reachesSource(node, wanted))) return entries;

    const isCut =
      page?.sublistLimit &&
      !page.along.includes(node) &&
      rights.mayReadAll(schemaPathTo(path, node));
    const result = new EntryList<Branch>(node);
    for (const [key, entry] of entries.entries()) {
      // The others are only counted.
      if (isCut && result.size === page.sublistLimit)
        return mapped(entries, (each, at) => result.get(at) ?? each);
      this.options.meter?.charge(bytesOfBranch(node));
      const place = [...path, stepToEntry(node, key, entry)];
      result.add(key, await this.inBranch(entry, place, this.below(own.of(key), wanted.levels)));
      if (this.pace.isDue) await this.pace.pause();
    }
    return result.unlessEmpty;
  }

  /** The survey for a page leaves a list alone unless it needs state from inside the entries. */
  private reachesSource(list: ListSchema, { selectors }: Wanted): boolean {
    const { page, state } = this.options;
    if (!this.hasSourcesBelow(list)) return false;
    const isSource = ({ node }: Selector) =>
      'dataChildren' in node && (state?.sources.hasSourceAt(node) || this.hasSourcesBelow(node));
    return page?.list !== list || !page.hints || (demandBelow(selectors)?.some(isSource) ?? true);
  }

  private below(selectors: readonly Selector[], levels: number): Wanted {
    const partial = selectors.filter(({ children }) => children);
    return {
      selectors: demandBelow(partial) ?? [],
      levels: partial.length < selectors.length ? this.options.depth : levels,
    };
  }

  private hasSourcesBelow(node: StateNode): boolean {
    return this.options.state?.sources.hasSourcesBelow(node) ?? false;
  }

  /** Sources are not asked about what lies in configuration whose `when` is false. */
  private isRuledOut(node: DataSchema, parent: Branch, path: DataPath): boolean {
    const { schema, stored, state } = this.options;
    if (node.whens.length === 0 || !node.config || !('dataChildren' in node)) return false;
    if (parent.get(node) || !(this.hasSourcesBelow(node) || state?.sources.hasSourceAt(node)))
      return false;
    const tree = new AccessibleTree(schema, stored, { state: false });
    // The parent may be an entry that only the system has made.
    const at = path.length === 0 ? tree.root : tree.graft(parent, path.slice(0, -1));
    return tree.falseWhen(at, node) !== undefined;
  }

  private async withState(
    node: StateNode,
    parent: Branch,
    configured: Child | undefined,
    path: DataPath,
    only?: ListRequest['only'],
  ): Promise<Child | undefined> {
    const { state, rights, page } = this.options;
    if (!state?.sources.hasSourceAt(node) || (state.configOnly && !node.config)) return configured;
    if (isDisplaced(node, parent) || !rights.mayReadSome(path, node)) return configured;
    if (!page?.along.includes(node)) return this.fetched(state, node, configured, path, { only });

    const place = formatPath([...path, { node }]);
    if (page.fetched.has(place)) return page.fetched.get(place);
    const { isConfigEnough, ...hints } = (page.list === node && page.hints) || {};
    let deferral: { isAsConfigured: boolean } | undefined;
    const result = await this.fetched(state, node, configured, path, {
      only,
      // Which entries a source leaves out must not depend on any that are hidden.
      ...(rights.mayReadAll(schemaPathTo(path, node)) && hints),
      defer: isConfigEnough ? (isAsConfigured) => (deferral = { isAsConfigured }) : undefined,
    });
    if (!deferral) page.fetched.set(place, result);
    return deferral?.isAsConfigured ? configured : result;
  }

  private async fetched(
    { sources, rule }: NonNullable<GatherOptions['state']>,
    node: StateNode,
    configured: Child | undefined,
    parent: DataPath,
    wanted: ListRequest,
  ): Promise<Child | undefined> {
    const { session, meter } = this.options;
    const entry = wanted.only?.length === 1 ? wanted.only[0] : undefined;
    const list = { ...wanted, configured: configured as Entries<Branch> | undefined };
    const reported = await sources.fetch(node, { parent, entry, list, session, meter });
    if (reported) {
      const work = merged(node, configured, reported, rule);
      return inSlices(metered(work, bytesOfBranch(node), meter), this.pace);
    }
    // State that a source further up has reported stays.
    const canBeAbsent = node.config && (node.kind === 'list' || node.presence);
    return rule === 'operational' && canBeAbsent ? undefined : configured;
  }
}

const schemaPathTo = (parent: DataPath, last: DataSchema): DataPath =>
  [...parent, { node: last }].map(({ node }) => ({ node }));

function onPage(all: Entries<Branch>, rows: NonNullable<GatherPage['rows']>) {
  const page = new EntryList<Branch>(all.schema);
  for (const { key } of rows) {
    const entry = all.get(key);
    if (entry) page.add(key, entry);
  }
  return page.unlessEmpty;
}
