// Finds what a step has destroyed by comparing, so it holds whatever this kernel chooses to drop.
import { isLinkLocal } from '../addresses.js';
import { groupBy } from '../group-by.js';
import { linkFinder } from '../rtnetlink/link-finder.js';
import { findLink, listLinks } from '../rtnetlink/links.js';
import type { RouteHop } from '../rtnetlink/nexthops.js';
import { lookUpRoute, type Route } from '../rtnetlink/routes.js';
import { isLearnt } from './advertised-routes.js';
import { type Belonging, linksAmong, sinceBoot } from './belonging.js';
import { addressRanks, isFirst, rankOf } from './first-address.js';
import {
  aheadOf,
  atRisk,
  type Hazard,
  type KindName,
  KINDS,
  occupantsOf,
  queuesOf,
} from './inventory.js';

/** A belonging that is, or is about to be, lost. It is stored as JSON. */
export interface Loss {
  readonly kind: KindName;
  /** In base64. */
  readonly message: string;
  /** When it was read, in seconds since the boot. */
  readonly at: number;
  /** The names of its links, by index. */
  readonly links: Readonly<Record<number, string>>;
  /** The forms of the others in its slot. */
  readonly rivals: readonly string[];
  /** The members of its queue that stood before it. */
  readonly ahead: readonly string[];
  /** The IPv4 address that its link had first. */
  readonly wasFirst?: boolean;
  /** A route that the kernel had from a Router Advertisement. */
  readonly wasLearnt?: boolean;
  /** It had outlived the subnet of its gateway, so the kernel will take it only as `onlink`. */
  readonly wasStranded?: boolean;
  /** In base64, what was last put back of it, while it cannot be whole. */
  part?: string;
  /** The forms that the step left in its place. Absent until the step is known to be over. */
  remnants?: readonly string[];
  /** The step deleted its link, and it waits for one of that name. */
  readonly outlivesLink?: boolean;
}

const decoded = new WeakMap<Loss, Belonging>();

export function belongingOf(loss: Loss): Belonging {
  const belonging = decoded.get(loss) ?? KINDS[loss.kind].read(Buffer.from(loss.message, 'base64'));
  decoded.set(loss, belonging as Belonging);
  return belonging as Belonging;
}

export const describeLoss = (loss: Loss): string =>
  belongingOf(loss).describe((link) => loss.links[link] ?? String(link));

export const ageOf = ({ at }: Pick<Loss, 'at'>): number => Math.round(sinceBoot() - at);

export function hasExpired(loss: Loss): boolean {
  const { lifetime } = belongingOf(loss);
  return lifetime !== undefined && lifetime <= ageOf(loss);
}

export const formsOf = (occupants: readonly Belonging[] = []) =>
  occupants.map((each) => each.form());

function strandedTest(upLinks: ReadonlySet<number>): (hop: RouteHop) => boolean {
  const routes = new Map<string, Route | undefined>();
  return ({ link, gateway }) => {
    if (!gateway || isLinkLocal(gateway) || !upLinks.has(link)) return false;
    if (!routes.has(gateway)) routes.set(gateway, lookUpRoute({ to: gateway }));
    const route = routes.get(gateway);
    return route?.link !== link || route.gateway !== undefined;
  };
}

/** Before a step: what it could destroy, and a function that tells afterwards what it did. */
export function foresee(hazards: readonly Hazard[], isOurs: (each: Belonging) => boolean) {
  const all = listLinks();
  const names = new Map(all.map(({ index, name }) => [index, name]));
  const { links, found } = atRisk(hazards, all);
  const isStranded = strandedTest(new Set(all.filter(({ up }) => up).map(({ index }) => index)));
  const ranks = addressRanks();
  const at = sinceBoot();
  const kinds = found.map(({ kind, belongings }) => {
    const theirs = belongings.filter((each) => !isOurs(each));
    const slots = theirs.map(({ slot }) => slot);
    const before = occupantsOf(kind, links, slots);
    const queues = queuesOf(kind, theirs);
    const entries = theirs.map((belonging) => {
      const [form, forms] = [belonging.form(), formsOf(before.get(belonging.slot))];
      const used = linksAmong(belonging.needs).map(
        (link) => [link, names.get(link) ?? ''] as const,
      );
      const loss: Loss = {
        kind,
        message: belonging.message.toString('base64'),
        at,
        links: Object.fromEntries(used),
        rivals: forms.filter((other) => other !== form),
        ahead: aheadOf(belonging, queues).flatMap(({ queue }) => queue?.member() ?? []),
        wasStranded: KINDS[kind].gateways?.(belonging.message).some(isStranded) || undefined,
        wasFirst: (kind === 'addresses' && isFirst(belonging, ranks(belonging))) || undefined,
        wasLearnt: isLearnt(belonging) || undefined,
      };
      return { slot: belonging.slot, form, loss };
    });
    return { kind, slots, entries };
  });

  function actual(): Loss[] {
    // Asking for a link has the kernel finish what it does about a change of carrier.
    const remaining = links.flatMap(({ index }) => findLink(index) ?? []);
    const find = linkFinder();
    return kinds.flatMap(({ kind, slots, entries }) => {
      const after = occupantsOf(kind, remaining, slots);
      return entries.flatMap(({ slot, form, loss }) => {
        const forms = formsOf(after.get(slot));
        if (forms.includes(form)) return [];
        const remnants = forms.filter((other) => !loss.rivals.includes(other));
        const outlivesLink = Object.keys(loss.links).some((link) => !find(Number(link)));
        return { ...loss, remnants, outlivesLink };
      });
    });
  }
  return { possible: kinds.flatMap(({ entries }) => entries.map(({ loss }) => loss)), actual };
}

/** Oldest first. A step saw the kernel as the steps before it had left it, so each learns of the other. */
export function mergeLosses(older: readonly Loss[], newer: readonly Loss[]): Loss[] {
  if (older.length === 0 || newer.length === 0) return [...older, ...newer];
  const open = (loss: Loss) => {
    const belonging = belongingOf(loss);
    const { slot, queue } = belonging;
    const circle = `${loss.kind} ${queue?.name ?? slot}`;
    return { loss: { ...loss }, slot, circle, form: belonging.form(), member: queue?.member() };
  };
  const [olds, news] = [older.map(open), newer.map(open)];
  const circles = groupBy(olds, ({ circle }) => circle);
  const repeated = new Set<Loss>();
  const rank = (loss: Loss) => rankOf(belongingOf(loss).message);
  const firsts = new Map(
    older.filter((l) => l.wasFirst).map((l) => [rank(l), belongingOf(l).slot]),
  );
  for (const { loss, slot, circle, form, member } of news) {
    const first = loss.kind === 'addresses' ? firsts.get(rank(loss)) : undefined;
    if (first) loss.wasFirst = first === slot || undefined;
    for (const old of circles.get(circle) ?? []) {
      const { remnants, ahead } = old.loss;
      if (old.slot === slot && old.form === form) {
        repeated.add(old.loss);
        loss.ahead = ahead;
        continue;
      }
      if (old.member && member && !ahead.includes(member)) loss.ahead = [...loss.ahead, old.member];
      if (old.slot !== slot) continue;
      // What is left of a remnant is still the older loss's remnant.
      if (remnants?.includes(form)) old.loss.remnants = [...remnants, ...(loss.remnants ?? [])];
      else if (old.loss.rivals.includes(form)) loss.rivals = [...loss.rivals, old.form];
    }
  }
  return [...olds, ...news].map(({ loss }) => loss).filter((loss) => !repeated.has(loss));
}
