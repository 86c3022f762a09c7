// The HTB tree of the underlay:
//
//   root ─┬─ each hard slice     It has no parent class, so it can neither lend nor borrow.
//         └─ shared              The capacity, less the hard slices.
//              ├─ each soft slice
//              ├─ best effort
//              └─ ARP and Neighbor Discovery
import type { Link } from '../system/linux/rtnetlink/links.js';
import { rtnetlink } from '../system/linux/rtnetlink/rtnetlink.js';
import {
  createHtb,
  deleteClass,
  deleteQdisc,
  findQdisc,
  type InstalledClass,
  listClasses,
  type Qdisc,
  setClass,
  setFifo,
  TC_H_ROOT,
  tcHandle,
} from '../system/linux/rtnetlink/traffic-control.js';
import {
  createFilter,
  deleteFilter,
  type Filter,
  listFilters,
} from '../system/linux/rtnetlink/traffic-filters.js';
import { RESOLUTION_RULES, tunnelRule } from './classify.js';
import type { Plan, SlicePlan } from './spec.js';

/** "yw": the handle marks the qdisc as ours. */
const MAJOR = 0x7977;
const ROOT = tcHandle(MAJOR);
const [SHARED, BEST_EFFORT, RESOLUTION] = [1, 2, 3];

/** A queue holds 50 ms at its ceiling, but at least two of the largest offloaded segments. */
const QUEUE = { seconds: 0.05, min: 1 << 17, max: 1 << 26 };

export const classOf = (slot: number) => tcHandle(MAJOR, slot);

const octetsPerSecond = (kbits: number) => kbits * 125;

export function foreignRoot(link: Link): Qdisc | undefined {
  const root = findQdisc(link, TC_H_ROOT);
  return root && root.handle !== 0 && root.handle !== ROOT ? root : undefined;
}

export function removeShaper(link: Link): void {
  const root = findQdisc(link, TC_H_ROOT);
  if (root?.handle === ROOT) rtnetlink().execute(deleteQdisc(link, root));
}

export function removeSliceClass(link: Link, { slot }: SlicePlan): void {
  if (listFilters(link, ROOT).has(slot)) rtnetlink().execute(deleteFilter(link, ROOT, slot));
  const handle = classOf(slot);
  if (listClasses(link).has(handle)) rtnetlink().execute(deleteClass(link, handle));
}

/** One pass over the tree. It writes only what differs, so other slices never notice. */
export class Shaper {
  readonly #classes: ReadonlyMap<number, InstalledClass>;
  readonly #filters: ReadonlyMap<number, unknown>;

  constructor(
    private readonly link: Link,
    private readonly plan: Plan,
  ) {
    this.#classes = listClasses(link);
    this.#filters = listFilters(link, ROOT);
  }

  ensureTrunk(): void {
    const { capacity, bestEffort, slices } = this.plan;
    if (findQdisc(this.link, TC_H_ROOT)?.handle !== ROOT) {
      rtnetlink().execute(createHtb(this.link, ROOT, BEST_EFFORT));
    }
    const shared = slices.reduce((left, { hard, rate }) => (hard ? left - rate : left), capacity);
    const resolution = Math.ceil(bestEffort / 4);
    this.#ensureClass(SHARED, TC_H_ROOT, shared, shared);
    this.#ensureClass(BEST_EFFORT, classOf(SHARED), bestEffort - resolution, capacity);
    this.#ensureClass(RESOLUTION, classOf(SHARED), resolution, capacity);
    for (const [index, rule] of RESOLUTION_RULES.entries()) {
      this.#ensureFilter({ ...rule, priority: index + 1, classId: classOf(RESOLUTION) });
    }
  }

  ensureSlice({ slot, hard, rate, ceil, vni }: SlicePlan): void {
    this.#ensureClass(slot, hard ? TC_H_ROOT : classOf(SHARED), rate, ceil);
    this.#ensureFilter({ ...tunnelRule(this.plan, vni), priority: slot, classId: classOf(slot) });
  }

  #ensureClass(slot: number, parent: number, rateKbits: number, ceilKbits: number): void {
    const handle = classOf(slot);
    const [rate, ceil] = [octetsPerSecond(rateKbits), octetsPerSecond(ceilKbits)];
    const found = this.#classes.get(handle);
    if (found?.rate !== rate || found.ceil !== ceil) {
      rtnetlink().execute(setClass(this.link, { handle, parent, rate, ceil }));
    }
    const queue = { handle: tcHandle(slot), parent: handle };
    if (slot === SHARED || (found?.leaf === queue.handle && found.ceil === ceil)) return;
    const octets = Math.min(Math.max(Math.ceil(ceil * QUEUE.seconds), QUEUE.min), QUEUE.max);
    rtnetlink().execute(setFifo(this.link, queue, octets));
  }

  #ensureFilter(filter: Filter): void {
    if (this.#filters.has(filter.priority)) return;
    rtnetlink().execute(createFilter(this.link, ROOT, filter));
  }
}
