// What the kernel holds, and which of it a step puts at risk.
import { familyOf } from '../addresses.js';
import { groupBy } from '../group-by.js';
import { type Address, listAddresses } from '../rtnetlink/addresses.js';
import { type Link, listLinks } from '../rtnetlink/links.js';
import { tolerating } from '../system-error.js';
import type { Belonging, Kind, Need } from './belonging.js';
import { addresses, isSecondary } from './kinds/addresses.js';
import { neighbours } from './kinds/neighbours.js';
import { nexthopGroups, nexthops } from './kinds/nexthops.js';
import { addressRouteTest, routes } from './kinds/routes.js';
import { choices, mtus, promotions } from './kinds/settings.js';
import { hasSecondaries } from './remove-address.js';

/** Each needs only those before it. The names are in memos. */
export const KINDS = {
  mtus,
  choices,
  promotions,
  addresses,
  neighbours,
  nexthops,
  nexthopGroups,
  routes,
};
export type KindName = keyof typeof KINDS;
export const KIND_NAMES = Object.keys(KINDS) as KindName[];

/** What a step on a link can do in passing. */
export interface Hazard {
  readonly link: number;
  /** By default the link itself, and so all that is on it or on the links that depend on it. */
  readonly threatens?: readonly Need[];
  /** The kernel will forget even the link's sysctls. */
  readonly resets?: boolean;
}

/** With its last IPv4 address a link loses its routes, and with a subnet's first, perhaps the rest. */
export function hazardsOfRemoving(doomed: readonly Address[]): Hazard[] {
  return [...groupBy(doomed, ({ link }) => link)].map(([link, ofLink]) => {
    const going = ofLink.filter(({ ip }) => familyOf(ip) === 'ipv4').length;
    const all = tolerating(['ENODEV'], () => listAddresses({ link, family: 'ipv4' })) ?? [];
    const isWide = going > 0 && (going >= all.length || all.some(isSecondary));
    return { link, threatens: isWide ? undefined : ofLink.map(({ ip }) => ip) };
  });
}

/** The links, and after them those that lose their carrier or their MTU with them. */
export function withDependants(
  indexes: Iterable<number>,
  all: readonly Link[] = listLinks(),
): Link[] {
  const byIndex = new Map(all.map((link) => [link.index, link]));
  const stacked = groupBy(all, ({ parent }) => parent);
  const reached = new Set<number | undefined>(indexes);
  const links: Link[] = [];
  for (const index of reached) {
    const link = index && byIndex.get(index);
    if (!link) continue;
    links.push(link);
    for (const upper of stacked.get(index) ?? []) reached.add(upper.index);
    reached.add(link.master).add(link.peer);
  }
  return links;
}

function select(kind: Kind, links: readonly Link[], test: (each: Belonging) => boolean) {
  return kind.list(links, (message) => {
    const found = kind.read(message);
    return found && test(found) ? kind.read(Buffer.from(message)) : undefined;
  });
}

/** What is in these slots now, each in the kernel's order. */
export function occupantsOf(kind: KindName, links: readonly Link[], slots: Iterable<string>) {
  const wanted = new Set(slots);
  const found = wanted.size ? select(KINDS[kind], links, ({ slot }) => wanted.has(slot)) : [];
  return groupBy(found, ({ slot }) => slot);
}

/** Those in these queues now, each from the front. */
export function queuesOf(kind: KindName, belongings: readonly Belonging[]) {
  const wanted = new Set(belongings.flatMap(({ queue }) => queue?.name ?? []));
  const isWanted = ({ queue }: Belonging) => queue !== undefined && wanted.has(queue.name);
  return groupBy(wanted.size ? select(KINDS[kind], [], isWanted) : [], ({ queue }) => queue?.name);
}

/** Those that stand before it. */
export function aheadOf({ queue }: Belonging, queues: ReturnType<typeof queuesOf>): Belonging[] {
  const members = queues.get(queue?.name) ?? [];
  if (members.length < 2) return [];
  const place = members.findIndex((each) => each.queue?.member() === queue?.member());
  return members.slice(0, Math.max(place, 0));
}

/** What others have made and the hazards can reach. */
export function atRisk(hazards: readonly Hazard[], all: readonly Link[]) {
  const reach = (some: readonly Hazard[]) =>
    withDependants(
      some.map(({ link }) => link),
      all,
    );
  const links = reach(hazards);
  const threatened = new Set<Need | undefined>([
    ...hazards.flatMap(({ threatens = [] }) => threatens),
    ...reach(hazards.filter(({ threatens }) => !threatens)).map(({ index }) => index),
  ]);
  const scopes: Partial<Record<KindName, Link[]>> = {
    choices: reach(hazards.filter(({ resets }) => resets)),
    promotions: links.filter(({ index }) => threatened.has(index) && hasSecondaries(index)),
  };
  const comesWithAddress = addressRouteTest();
  const found = KIND_NAMES.map((kind) => {
    const scope = scopes[kind] ?? links;
    const hit = select(KINDS[kind], scope, ({ needs, queue }) =>
      [...needs, queue?.name].some((need) => threatened.has(need)),
    );
    for (const { provides } of hit) if (provides) threatened.add(provides);
    const belongings = hit.filter(
      ({ keeper, message }) => !keeper && !(kind === 'routes' && comesWithAddress(message)),
    );
    return { kind, belongings };
  });
  return { links, found };
}
