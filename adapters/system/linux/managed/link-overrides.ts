import { messageOf } from '../../../../yang/error.js';
import {
  type MemosElsewhere,
  memosElsewhere,
} from '../../../runtime/delegation/memos-elsewhere.js';
import { type Address, setAddress } from '../rtnetlink/addresses.js';
import { findLink, type Link } from '../rtnetlink/links.js';
import { isAgents, rtnetlink } from '../rtnetlink/rtnetlink.js';
import type { Belonging } from '../undo/belonging.js';
import { Collateral, type CollateralHost } from '../undo/collateral.js';
import { hazardsOfRemoving } from '../undo/inventory.js';
import { addressSlot } from '../undo/kinds/addresses.js';
import { removeAddress } from '../undo/remove-address.js';
import {
  ipIn,
  IPV6_DISABLED,
  IPV6_MINIMUM_MTU,
  IPV6_MTU,
  isStatic,
  type Knob,
  lengthsIn,
  LinkKnobs,
} from './link-knobs.js';
import { Originals } from './originals.js';
import type { Upkeep } from './upkeep.js';

export interface Override {
  readonly knob: Knob;
  readonly value: string | number | boolean;
  /** The node that asks for it, below the link's own entry, for an error's path. */
  readonly node: string;
}

/** Everything that an adapter wants of one link. */
export interface LinkPlan {
  readonly link: Link;
  readonly overrides: readonly Override[];
}

/** Throws to stop at once, or returns to go on with the rest. */
export type OnRefused = (link: Link, override: Override, reason: string) => void;

/** Outside a commit there is nobody to refuse, so the log is told, once. */
export const warningOf =
  (upkeep: Upkeep): OnRefused =>
  (link, { node }, reason) =>
    upkeep.warn({ link: link.name, node, reason }, 'the kernel refuses a setting');

/** One knob to set. Without an override, it is put back. */
interface Step {
  readonly link: Link;
  readonly knobs: LinkKnobs;
  readonly knob: Knob;
  readonly value: string;
  readonly override?: Override;
}

/** In an order that the kernel accepts. Nothing is broken on any link until all has been made. */
const MAKING = ['mtu', 'settings', 'addresses', 'up', 'ipv6-mtu'] as const;
const BREAKING = ['ipv6-off', 'small-mtu', 'down'] as const;
type Phase = (typeof MAKING | typeof BREAKING)[number];

function phaseOf({ knob, value }: Step): Phase {
  if (knob === 'mtu') return Number(value) < IPV6_MINIMUM_MTU ? 'small-mtu' : 'mtu';
  if (knob === 'up') return value === 'true' ? 'up' : 'down';
  if (knob === IPV6_DISABLED && value !== '0') return 'ipv6-off';
  if (knob === IPV6_MTU) return 'ipv6-mtu';
  return ipIn(knob) ? 'addresses' : 'settings';
}

/** Two of these adapters can hold one knob. */
export const HOLDERS_OF_KNOBS = ['interfaces', 'arp', 'bng-user-plane'];

/** For `context.shared`: those of the holders in this process. */
const allOriginals = () => new Set<Originals>();

/** Holds the knobs of links at wanted values, and puts back each one that is no longer wanted. */
export class LinkOverrides {
  readonly collateral: Collateral;
  readonly #originals: Originals;
  readonly #local: Set<Originals>;
  readonly #elsewhere: MemosElsewhere;
  #remote?: Originals[];

  constructor(
    host: CollateralHost,
    private readonly upkeep: Upkeep,
  ) {
    this.#originals = new Originals(host.memo, 'links');
    this.#local = host.shared(allOriginals).add(this.#originals);
    this.#elsewhere = host.shared(memosElsewhere);
    this.collateral = new Collateral(host, {
      made: (each) => this.#made(each),
      displaces: (each) => this.#displaces(each),
    });
  }

  /** What a knob would be without any adapter. */
  original(link: Link, knob: Knob, knobs = new LinkKnobs(link)): string | undefined {
    return this.#remembered(link.index, knob) ?? knobs.original(knob);
  }

  /** Writes only what differs, so it serves for a commit and for repairing drift alike. */
  enforce(plans: readonly LinkPlan[], onRefused: OnRefused): void {
    // A stacked link's MTU cannot pass that of the link below.
    const isStacked = ({ link }: LinkPlan) => Number(link.parent !== undefined);
    const steps = plans
      .toSorted((a, b) => isStacked(a) - isStacked(b))
      .flatMap((plan) => this.#stepsFor(plan));
    // An address is put back in two parts, below.
    const writes = steps.filter(({ knob, override }) => override ?? !ipIn(knob));
    const run = (phase: Phase) =>
      this.#run(
        writes.filter((step) => phaseOf(step) === phase),
        onRefused,
        steps,
      );
    try {
      MAKING.forEach(run);
      this.#removeSurplus(steps);
      BREAKING.forEach(run);
    } finally {
      this.#originals.save();
    }
  }

  /** As `enforce`, given a plan for every link that there is. */
  enforceEverywhere(plans: readonly LinkPlan[], onRefused: OnRefused): void {
    this.#originals.forgetLinksExcept(new Set(plans.map(({ link }) => link.index)));
    this.enforce(plans, onRefused);
  }

  close(): void {
    this.collateral.close();
  }

  /** Other processes' memos are read once for a whole piece of work. */
  get #everyones(): Originals[] {
    if (!this.#remote) {
      this.#remote = HOLDERS_OF_KNOBS.flatMap((adapter) => {
        const memo = this.#elsewhere.memos.get(adapter);
        return memo ? new Originals(memo, 'links') : [];
      });
      queueMicrotask(() => (this.#remote = undefined));
    }
    return [...this.#local, ...this.#remote];
  }

  #stepsFor({ link, overrides }: LinkPlan): Step[] {
    const knobs = new LinkKnobs(link);
    const wanted = new Set<string>(overrides.map(({ knob }) => knob));
    const unwanted = [...this.#originals.of(link.index)].filter(([knob]) => !wanted.has(knob));
    return [
      ...unwanted.reverse().map(([knob, value]) => ({ link, knobs, knob: knob as Knob, value })),
      ...overrides.map((override) => {
        return { link, knobs, knob: override.knob, value: String(override.value), override };
      }),
    ];
  }

  #run(phase: readonly Step[], onRefused: OnRefused, all: readonly Step[]): void {
    this.#remember(phase, all);
    const due = phase.filter((step) => this.#isDue(step));
    if (due.length > 0) {
      this.#originals.save();
      const hazards = due.flatMap(({ knobs, knob, value }) => knobs.hazardOf(knob, value) ?? []);
      this.collateral.guard(hazards, () => due.forEach((step) => this.#write(step, onRefused)));
      refresh(all);
    }
    const released = phase.filter(({ override }) => !override);
    for (const { link, knobs, knob, value } of released) {
      // What the kernel refuses now, or has dropped with the link's IPv6, is tried again later.
      if (knobs.has(knob, value) || this.#holdersOf(link, knob) > 1)
        this.#originals.forget(link.index, knob);
    }
    if (due.length > 0 && this.collateral.restore().length > 0) refresh(all);
  }

  /**
   * Settings are noted before any is written, since one can change another. An address is noted last,
   * since the settings can bring back one that was lost.
   */
  #remember(phase: readonly Step[], all: readonly Step[]): void {
    if (phase.length === 0) return;
    for (const { link, knobs, knob, override } of [...all.filter((s) => !ipIn(s.knob)), ...phase]) {
      if (!override || this.#originals.of(link.index).has(knob)) continue;
      const original = this.original(link, knob, knobs);
      if (original !== undefined) this.#originals.remember(link.index, knob, original);
    }
  }

  #isDue({ link, knobs, knob, value, override }: Step): boolean {
    if (override) return !knobs.has(knob, value);
    const isOursAlone = this.#holdersOf(link, knob) === 1;
    return isOursAlone && knobs.original(knob) !== undefined && !knobs.has(knob, value);
  }

  #holdersOf(link: Link, knob: Knob): number {
    return this.#everyones.filter((each) => each.of(link.index).has(knob)).length;
  }

  #write({ link, knobs, knob, value, override }: Step, onRefused: OnRefused): void {
    try {
      knobs.write(knob, value);
    } catch (thrown) {
      const reason = messageOf(thrown);
      if (override) return onRefused(link, override, reason);
      // Configuration that could not be removed would be worse than a value left behind.
      this.upkeep.warn({ link: link.name, reason }, 'a setting could not be put back');
    }
  }

  /** Removes the other prefix lengths of wanted addresses, and the addresses that are not wanted. */
  #removeSurplus(steps: readonly Step[]): void {
    const addresses = steps.filter(({ knob }) => ipIn(knob));
    const displaced = addresses
      .filter(({ override, knobs, knob, value }) => override && knobs.has(knob, value))
      .flatMap(surplusOf);
    const released = addresses.filter(({ override }) => !override);
    if (displaced.length + released.length === 0) return;
    this.collateral.guard(hazardsOfRemoving(displaced), () => displaced.forEach(removeAddress));

    const ours = released.flatMap((step) =>
      step.knobs.addresses(ipIn(step.knob) ?? '').filter((address) => {
        const isInTheWay = isAgents(address.mark) && this.collateral.awaits(addressSlot(address));
        return isInTheWay || (isStatic(address) && surplusOf(step).includes(address));
      }),
    );
    for (const { link, knob } of released) this.#originals.forget(link.index, knob);
    // Theirs comes back first, and where ours was made out of it, in place of ours.
    const returned = new Set(this.collateral.restore().map(({ slot }) => slot));
    addMissing(released, this.collateral);
    this.collateral.removeAddresses(ours.filter((each) => !returned.has(addressSlot(each))));
    addMissing(released, this.collateral);
    refresh(steps);
  }

  #remembered(link: number, knob: string): string | undefined {
    for (const originals of this.#everyones) {
      const value = originals.of(link).get(knob);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  /** Before Linux 5.18, only the memo tells our addresses from those that were there. */
  #made({ knob }: Belonging): boolean {
    const original = knob && this.#remembered(knob.link, knob.name);
    if (!knob || original === undefined) return false;
    if (!ipIn(knob.name)) return true;
    return knob.value !== undefined && !lengthsIn(original).includes(Number(knob.value));
  }

  #displaces({ knob }: Belonging): boolean {
    if (!knob || this.#remembered(knob.link, knob.name) === undefined) return false;
    const [ip, link] = [ipIn(knob.name), findLink(knob.link)];
    return !ip || !link || new LinkKnobs(link).addresses(ip).length > 0;
  }
}

function refresh(steps: readonly Step[]): void {
  for (const knobs of new Set(steps.map((step) => step.knobs))) knobs.refresh();
}

const surplusOf = ({ knobs, knob, value }: Step): Address[] =>
  knobs.addresses(ipIn(knob) ?? '').filter((each) => !lengthsIn(value).includes(each.prefixLength));

/** For an original of which no more is known than its prefix length, as in an older memo. */
function addMissing(released: readonly Step[], collateral: Collateral): void {
  const theirs = released.filter(({ value }) => value !== '');
  refresh(theirs);
  const requests = theirs.flatMap(({ link, knobs, knob, value }) => {
    const ip = ipIn(knob) ?? '';
    const present = knobs.addresses(ip).map(({ prefixLength }) => prefixLength);
    if (ip.includes(':') && present.length > 0) return [];
    return lengthsIn(value)
      .filter((length) => !present.includes(length))
      .map((prefixLength) => ({ link: link.index, ip, prefixLength }))
      .filter((address) => !collateral.awaits(addressSlot(address)))
      .map((address) => setAddress(address));
  });
  rtnetlink().executeAll(requests);
}
