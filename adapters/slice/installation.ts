import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../yang/error.js';
import type { Memo } from '../index.js';
import { memoSection } from '../runtime/contract/memo-section.js';
import { findLink } from '../system/linux/rtnetlink/links.js';
import { Collateral, type CollateralHost } from '../system/linux/undo/collateral.js';
import { Attachments } from './attachment.js';
import { Fence } from './fence.js';
import { removeBridge } from './mtu-bridge.js';
import { Paths } from './paths.js';
import { keptSlices, type Plan, type SlicePlan } from './spec.js';
import { removeShaper, removeSliceClass, Shaper } from './shaper.js';
import { ensureTunnel, removeTunnel } from './tunnel.js';

export const planIn = (memo: Memo) => memoSection(memo, 'plan').read() as Plan | undefined;

/** Keeps the kernel at a plan. The memo says what to remove, also after a crash. */
export class Installation {
  /** What the kernel refused in the last pass, by the slice's name. */
  readonly faults = new Map<string, string>();
  readonly paths = new Paths();
  /** Why nftables does not hold the slices to the underlay. They run without it. */
  fenceFault?: string;
  readonly fence = new Fence();
  readonly #memo: Memo;
  readonly #collateral: Collateral;
  readonly #attachments: Attachments;
  #plan?: Plan;

  constructor(host: CollateralHost) {
    this.#memo = memoSection(host.memo, 'plan');
    this.#collateral = new Collateral(host);
    this.#attachments = new Attachments(host.memo, this.#collateral);
    this.#plan = planIn(host.memo);
  }

  get plan(): Plan | undefined {
    return this.#plan;
  }

  /** Returns the faults of the slices that it changed: an older fault must not fail a commit. */
  moveTo(plan: Plan | undefined): string[] {
    const before = this.#plan;
    const kept = keptSlices(before, plan);
    if (before) this.#retire(before, kept);
    if (before && !plan) this.fence.remove();
    if (!isDeepStrictEqual(before, plan)) this.#memo.write(plan);
    this.#plan = plan;
    this.repair();
    this.#collateral.restore();
    const isUnchanged = (slice: SlicePlan) =>
      kept.includes(slice) && before?.slices.some((old) => isDeepStrictEqual(old, slice));
    return (plan?.slices ?? [])
      .filter((slice) => this.faults.has(slice.name) && !isUnchanged(slice))
      .map(({ name }) => `Slice ${name}: ${this.faults.get(name)}`);
  }

  /** Adds whatever is missing. A link that is absent is waited for. */
  repair(): void {
    this.faults.clear();
    const plan = this.#plan;
    const underlay = plan && findLink(plan.underlay);
    if (!underlay) return;
    try {
      this.fence.ensure(plan, underlay);
      this.fenceFault = undefined;
    } catch (thrown) {
      this.fenceFault = messageOf(thrown);
    }
    this.#attempt(plan.slices, () => {
      const shaper = new Shaper(underlay, plan);
      shaper.ensureTrunk();
      for (const slice of plan.slices) {
        this.#attempt([slice], () => {
          // The class comes first, so that the slice never sends as best effort.
          shaper.ensureSlice(slice);
          this.#attachments.attach(slice, ensureTunnel(plan, slice, underlay, this.#collateral));
        });
      }
    });
  }

  close(): void {
    this.#collateral.close();
  }

  #attempt(slices: readonly SlicePlan[], work: () => void): void {
    try {
      work();
    } catch (thrown) {
      for (const { name } of slices) this.faults.set(name, messageOf(thrown));
    }
  }

  /** Removes the parts of `before` that cannot be changed in place into those of `kept`. */
  #retire(before: Plan, kept: readonly SlicePlan[]): void {
    const underlay = findLink(before.underlay);
    for (const old of before.slices) {
      const next = kept.find(({ vni }) => vni === old.vni);
      const staysAttached =
        next && next.accessPort === old.accessPort && isDeepStrictEqual(next.address, old.address);
      if (!staysAttached) this.#attachments.detach(old);
      if (!next) removeTunnel(old, this.#collateral);
      if (underlay && next?.hard !== old.hard) removeSliceClass(underlay, old);
    }
    if (underlay && kept.length === 0) removeShaper(underlay);
    if (!kept.some(({ accessPort }) => accessPort)) removeBridge(this.#collateral);
  }
}
