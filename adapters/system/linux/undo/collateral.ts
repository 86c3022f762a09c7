import type { AdapterContext, Memo } from '../../../runtime/contract/adapter.js';
import { groupBy } from '../group-by.js';
import { bootMemo } from '../managed/boot-memo.js';
import { Upkeep } from '../managed/upkeep.js';
import type { Monitor } from '../netlink/monitor.js';
import type { Address } from '../rtnetlink/addresses.js';
import { watchNetwork } from '../rtnetlink/watch.js';
import { SystemError } from '../system-error.js';
import { StandIns, standInsIn } from './advertised-routes.js';
import { type Belonging, linksAmong, type Need } from './belonging.js';
import { type Hazard, hazardsOfRemoving, type KindName } from './inventory.js';
import { addressSlot } from './kinds/addresses.js';
import {
  belongingOf,
  describeLoss,
  foresee,
  hasExpired,
  type Loss,
  mergeLosses,
} from './losses.js';
import { type Outcome, overtaken, putBack, regainPlace } from './put-back.js';
import { removeAddress } from './remove-address.js';

const MOST_NAMED_IN_LOG = 50;

export type CollateralHost = Pick<AdapterContext, 'betweenCommits' | 'log' | 'memo' | 'shared'>;

/** What an adapter's configuration has to say about a belonging. */
export interface Claims {
  /** It made it, though nothing in the kernel says so. */
  made(belonging: Belonging): boolean;
  /** It has taken its place. */
  displaces(belonging: Belonging): boolean;
}

const NO_CLAIMS: Claims = { made: () => false, displaces: () => false };

/** For `context.shared`: the collateral of all of an agent's adapters. */
export const allCollateral = () => ({ members: new Set<Collateral>(), onChange: () => {} });

const lossesIn = (memo: Memo) =>
  (bootMemo(memo, 'collateral').read() as { losses?: Loss[] } | undefined)?.losses ?? [];

const describe = (losses: readonly Loss[]) =>
  losses.filter((loss) => !hasExpired(loss)).map(describeLoss);

/** As `missing`, for an adapter that works in another process. */
export const missingIn = (memo: Memo): string[] => describe(lossesIn(memo));

export const hasStandIns = (memo: Memo): boolean =>
  standInsIn(bootMemo(memo, 'stand-ins')).length > 0;

/**
 * What an adapter's steps have destroyed that was not its own. Each thing is on disk before the step,
 * and goes back as soon as the kernel takes it. So a refusal, a rollback, a removal and the start
 * after a crash all need only to set the configuration back.
 */
export class Collateral {
  readonly #memo: Memo;
  readonly #all: ReturnType<typeof allCollateral>;
  readonly #upkeep: Upkeep;
  readonly #standIns: StandIns;
  #losses: readonly Loss[] = [];
  /** What the losses need. Only an event about one of these can let any of them back. */
  #awaited: ReadonlySet<Need> = new Set();
  #monitor?: Monitor;
  #isStirred = false;
  readonly #reordering = new Set<KindName>();

  constructor(
    private readonly host: CollateralHost,
    private readonly claims = NO_CLAIMS,
  ) {
    this.#memo = bootMemo(host.memo, 'collateral');
    this.#standIns = new StandIns(bootMemo(host.memo, 'stand-ins'), (work) =>
      host.betweenCommits(work),
    );
    this.#all = host.shared(allCollateral);
    this.#all.members.add(this);
    // Other adapters answer the same events, perhaps with a route that one of these goes by.
    this.#upkeep = new Upkeep(host, () => {
      if (this.#isStirred) this.restore();
      this.#isStirred = false;
    });
    this.#keep(lossesIn(host.memo));
    if (this.#losses.length > 0) this.#stir();
  }

  /** What is missing now, much as ip(8) would print it. */
  get missing(): string[] {
    return describe(this.#losses);
  }

  awaits(slot: string): boolean {
    return this.#losses.some((loss) => belongingOf(loss).slot === slot);
  }

  /** Runs a step that has these hazards. `isMeant` tells what it is there to remove. */
  guard(
    hazards: readonly Hazard[],
    step: () => void,
    isMeant: (belonging: Belonging) => boolean = () => false,
  ): void {
    if (hazards.length === 0) return step();
    const { possible, actual } = foresee(
      hazards,
      (each) => isMeant(each) || this.claims.made(each),
    );
    if (possible.length > 0) this.#memo.write({ losses: [...this.#losses, ...possible] });
    try {
      step();
    } finally {
      const lost = actual();
      const all = mergeLosses(this.#losses, lost);
      this.#keep(all);
      if (possible.length > 0) this.#restore(new Set(all.slice(all.length - lost.length)));
      else this.restore();
    }
  }

  /** Removes addresses of the adapter's own. */
  removeAddresses(addresses: readonly Address[]): void {
    const slots = new Set(addresses.map(addressSlot));
    const step = () => addresses.forEach(removeAddress);
    this.guard(hazardsOfRemoving(addresses), step, ({ slot }) => slots.has(slot));
  }

  /** Puts back what can be, and returns it. */
  readonly restore = (): Belonging[] => (this.#losses.length > 0 ? this.#restore() : []);

  close(): void {
    this.#monitor?.close();
    this.#upkeep.stop();
    this.#standIns.close();
    this.#all.members.delete(this);
  }

  /** `fresh` are those of a step that has just ended. */
  #restore(fresh?: ReadonlySet<Loss>): Belonging[] {
    const before = this.#losses;
    const outcomes = putBack(before, (each) => this.claims.displaces(each));
    const { waiting = [], returned = [] } = Object.fromEntries(
      groupBy(outcomes, ({ fate }) => fate),
    );
    const lost = waiting.filter(({ loss }) => fresh?.has(loss));
    const back = returned.filter(({ loss }) => !fresh?.has(loss));
    this.#tell('warn', lost, 'the configuration displaces what others made, until it is undone');
    this.#tell('info', back, 'what the configuration displaced is back');

    const misplaced = overtaken(outcomes.filter(({ loss }) => !this.#reordering.has(loss.kind)));
    const open = new Set([...waiting, ...misplaced].map(({ loss }) => loss));
    if (fresh || open.size < before.length || waiting.some(({ isPartlyBack }) => isPartlyBack)) {
      this.#keep(before.filter((loss) => open.has(loss)));
      this.#memo.write({ losses: this.#losses });
    }
    for (const { loss, belonging } of returned) {
      if (loss.wasLearnt) this.#standIns.add(belonging, loss.at);
    }
    // Moving addresses can upset routes, so each kind waits for the restore that ends the one before.
    const [next] = groupBy(misplaced, ({ loss }) => loss.kind);
    if (next) this.#reorder(...next);
    return returned.map(({ belonging }) => belonging);
  }

  /** This is a hazard in itself. If it fails, they stay losses, and it is tried again. */
  #reorder(kind: KindName, misplaced: readonly Outcome[]): void {
    const hazards = misplaced.flatMap(({ belonging: { needs, queue } }) =>
      linksAmong(needs).map((link) => ({ link, threatens: [link, queue?.name ?? link] })),
    );
    this.#reordering.add(kind);
    try {
      this.guard(hazards, () => misplaced.forEach(regainPlace));
    } catch (thrown) {
      this.#keep([...new Set([...misplaced.map(({ loss }) => loss), ...this.#losses])]);
      this.#memo.write({ losses: this.#losses });
      if (!(thrown instanceof SystemError)) throw thrown;
    } finally {
      this.#reordering.delete(kind);
    }
  }

  #tell(level: 'warn' | 'info', outcomes: readonly Outcome[], message: string): void {
    const items = outcomes.slice(0, MOST_NAMED_IN_LOG).map(({ loss }) => describeLoss(loss));
    if (items.length > 0) this.host.log[level]({ count: outcomes.length, items }, message);
  }

  #keep(losses: readonly Loss[]): void {
    this.#losses = losses;
    this.#awaited = new Set(
      losses.flatMap((loss) => [...belongingOf(loss).needs, ...Object.values(loss.links)]),
    );
    this.#all.onChange();
    if (losses.length > 0) this.#monitor ??= this.#watch();
    else this.#monitor = void this.#monitor?.close();
  }

  #watch(): Monitor {
    const hear = (...needs: Need[]) => {
      if (needs.some((need) => this.#awaited.has(need))) this.#stir();
    };
    return watchNetwork({
      onLink: ({ index, name }) => hear(index, name),
      onAddress: ({ link, ip }) => hear(link, ip),
      onOverflow: () => this.#stir(),
    });
  }

  #stir(): void {
    this.#isStirred = true;
    this.#upkeep.schedule(this.restore);
  }
}
