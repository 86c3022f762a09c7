// The first step of a read: drop what the request cannot touch, and fetch the state that it can.
import { Branch, type Child, type Entries } from '../../yang/data/tree.js';
import { type DataPath, type PathStep, stepToEntry } from '../../yang/data/path.js';
import type { ContainerSchema, DataSchema, ListSchema, Schema } from '../../yang/schema/schema.js';
import { AccessibleTree } from '../../yang/xpath/accessible-tree.js';
import type { Rights } from '../access/rights.js';
import { EntryList, picked } from '../filters/derived-entries.js';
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
  /** The positions, from 0, of the only entries of a list that can reach the reply. */
  readonly page?: { readonly list: PathStep['node']; readonly start: number; readonly end: number };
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
    const whole = await this.withState(node, parent, narrow(parent.get(node)), path, only);
    const entries = narrow(whole as Entries<Branch> | undefined);
    if (!entries || !(isKeyed || this.hasSourcesBelow(node))) return entries;

    const { page } = this.options;
    const { start, end } = page?.list === node ? page : { start: 0, end: Infinity };
    const result = new EntryList<Branch>(node);
    for (const [key, entry] of entries.entries()) {
      if (result.size === end) break;
      if (result.size < start) {
        result.add(key, entry);
      } else {
        this.options.meter?.charge(bytesOfBranch(node));
        const place = [...path, stepToEntry(node, key, entry)];
        result.add(key, await this.inBranch(entry, place, this.below(own.of(key), wanted.levels)));
      }
      if (this.pace.isDue) await this.pace.pause();
    }
    return result.unlessEmpty;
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
    only?: Selector['entry'],
  ): Promise<Child | undefined> {
    const { state, rights, session, meter } = this.options;
    if (!state?.sources.hasSourceAt(node) || (state.configOnly && !node.config)) return configured;
    if (isDisplaced(node, parent) || !rights.mayReadSome(path, node)) return configured;
    const reported = await state.sources.fetch(node, {
      parent: path,
      entry: only?.values,
      session,
      meter,
    });
    if (reported) {
      const work = merged(node, configured, reported, state.rule);
      return inSlices(metered(work, bytesOfBranch(node), meter), this.pace);
    }
    const canBeAbsent = node.kind === 'list' || node.presence;
    return state.rule === 'operational' && canBeAbsent ? undefined : configured;
  }
}
