// Linux cannot be asked for the routes to one prefix, and a whole table can be the Internet's.
import { familyOf, type IpFamily } from '../system/linux/addresses.js';
import type { Monitor } from '../system/linux/netlink/monitor.js';
import { lengthOf, prefixAround } from '../system/linux/prefixes.js';
import { findLink, LOOPBACK_LINK } from '../system/linux/rtnetlink/links.js';
import { listRoutes, MAIN_TABLE, type Route } from '../system/linux/rtnetlink/routes.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { actionOf, hopsOf, isOurs, mayBeShared, slotOf } from './kernel-routes.js';
import { METRIC } from './spec.js';

/** A part of the table that the kernel can list by itself. */
interface Part {
  readonly family?: IpFamily;
  readonly mark?: number;
}

export const mainRoutes = (part?: Part): Route[] =>
  listRoutes(part).filter((route) => route.table === MAIN_TABLE);

export interface TableListener {
  /** There is something for `catchUp` to tell. */
  onNews(): void;
  /** Any route has changed, whether or not it is followed here. */
  onRoute(): void;
}

export interface News {
  /** Those to which a route that is followed has come, gone or changed. */
  readonly destinations: Set<string>;
  /** Links, addresses or on-link routes have changed, and so next hops may have. */
  concernsHops: boolean;
}

const noNews = (): News => ({ destinations: new Set(), concernsHops: false });

/**
 * The routes of the main table that bear on ours, kept up to date by the kernel's events: our own,
 * those with one of our metrics, those that are on-link, and those that a scoped route would hide,
 * which on a router with uplinks can be any IPv6 route.
 */
export class MainTable {
  /** The IPv6 destinations to which another program has a route by an uplink's link. */
  readonly beyondExits = new Set<string>();
  readonly #exits = new Set<number>();
  readonly #byDestination = new Map<string, Route[]>();
  /** Of every on-link route seen so far, the longest first. */
  #lengths: number[] = [];
  #hidden: ReadonlySet<string> = new Set();
  readonly #metrics = new Set<number | undefined>([METRIC]);
  /** What has to be read again, because an event is ambiguous or there is none. */
  readonly #doubted = new Map<string, Part>();
  /** Links that went down or lost an address, and those addresses. */
  readonly #flushed = new Set<number | string>();
  #news = noNews();
  #monitor?: Monitor;

  constructor(private readonly listener: TableListener) {}

  /** `hidden` are the destinations of scoped routes. */
  follow(hidden: ReadonlySet<string>): void {
    if (!this.#monitor) this.#doubt({});
    else if ([...hidden].some((each) => !this.#hidden.has(each))) this.#doubt({ family: 'ipv6' });
    this.#hidden = hidden;
    this.#monitor ??= watchNetwork({
      onLink: ({ index, up }, removed) => this.#hearOfLink(removed || !up ? [index] : []),
      onAddress: ({ link, ip }, removed) =>
        this.#hearOfLink(removed && familyOf(ip) === 'ipv4' ? [link, ip] : []),
      onRoute: (route, removed, replaces) => {
        if (route.table !== MAIN_TABLE) return;
        if (removed) this.#hearOfRemoval(route);
        else this.#hearOfAddition(route, replaces);
        this.listener.onRoute();
      },
      onOverflow: () => this.#doubt({}),
    });
  }

  followExit(link: number): void {
    if (this.#exits.has(link)) return;
    this.#exits.add(link);
    this.#doubt({ family: 'ipv6' });
  }

  /** One of our routes has it. */
  followMetric(metric = METRIC): void {
    if (this.#metrics.has(metric)) return;
    this.#metrics.add(metric);
    this.#doubt({});
  }

  knowsRivalsAt(metric = METRIC): boolean {
    return this.#monitor !== undefined && this.#doubted.size === 0 && this.#metrics.has(metric);
  }

  get isFollowing(): boolean {
    return this.#monitor !== undefined;
  }

  /** The next `catchUp` finds only our own routes, which is enough to remove them. */
  unfollow(): void {
    this.#monitor?.close();
    this.#monitor = undefined;
    this.#byDestination.clear();
    this.beyondExits.clear();
    this.#exits.clear();
    this.#doubted.clear();
    this.#doubt({ mark: OWNER_MARK.routing });
  }

  /** Becomes as the kernel is now, and tells what has changed since the last call. */
  catchUp(): News {
    this.#monitor?.drain();
    this.#doubtFlushed();
    for (const part of this.#doubted.values()) this.#reread(part);
    this.#doubted.clear();
    const news = this.#news;
    this.#news = noNews();
    return news;
  }

  routesTo(destination: string): readonly Route[] {
    return this.#byDestination.get(destination) ?? [];
  }

  /** The routes that put an address on a link, the longest first. */
  *onLinkRoutesTo(address: string): Generator<Route> {
    for (const length of this.#lengths) {
      if (length > lengthOf(address)) continue;
      yield* this.routesTo(prefixAround(address, length)).filter(isOnLink);
    }
  }

  #follows(route: Route): boolean {
    const { metric, destination } = route;
    return (
      isOurs(route) ||
      this.#metrics.has(metric) ||
      isOnLink(route) ||
      this.#hidden.has(destination) ||
      this.#mayBeHidden(route)
    );
  }

  /** Any of these can come to share its destination with a route that takes an exit. */
  #mayBeHidden({ destination }: Route): boolean {
    return this.#exits.size > 0 && familyOf(destination) === 'ipv6';
  }

  readonly #takesExit = (route: Route): boolean =>
    this.#exits.size > 0 &&
    !isOurs(route) &&
    !route.source &&
    familyOf(route.destination) === 'ipv6' &&
    hopsOf(route).some(({ link, gateway }) => gateway && this.#exits.has(link));

  #hearOfLink(flushed: readonly (number | string)[]): void {
    for (const each of flushed) this.#flushed.add(each);
    this.#news.concernsHops = true;
    this.listener.onNews();
  }

  #hearOfAddition(route: Route, replaces: boolean): void {
    const rivals = this.#rivalsOf(route);
    const [rival] = rivals;
    if (rivals.length === 1 && rival && isSame(rival, route)) return;
    if (replaces && rivals.length === 1 && rival && rival.mark === route.mark) {
      this.#remove(rival);
    } else if (rival && (replaces || !isOnLink(route))) {
      // It has taken the place of one of them, or has become one more of its next hops.
      return this.#doubtAll([route, ...rivals]);
    }
    const isKnown = !replaces && rivals.some((each) => isSame(each, route));
    if (this.#follows(route) && !isKnown) this.#add(route);
  }

  #hearOfRemoval(route: Route): void {
    const rivals = this.#rivalsOf(route);
    const known = rivals.find((each) => isSame(each, route));
    // Otherwise it can be one next hop of an IPv6 route that has several.
    if (known) this.#remove(known);
    // What is left of ours can be another's, whose mark has not been seen.
    else if (rivals.some(mayBeShared)) this.#doubt({ family: 'ipv6' });
    else this.#doubtAll(rivals);
  }

  #rivalsOf(route: Route): Route[] {
    return this.routesTo(route.destination).filter((each) => slotOf(each) === slotOf(route));
  }

  /** The kernel drops the routes of such links and addresses without an event. */
  #doubtFlushed(): void {
    const flushed = this.#flushed;
    if (flushed.size === 0) return;
    // It does so just after it has told of the cause, under a lock that this request waits for.
    findLink(LOOPBACK_LINK);
    const isAffected = (route: Route) =>
      flushed.has(route.preferredSource ?? '') ||
      hopsOf(route).some(({ link }) => flushed.has(link));
    this.#doubtAll(this.#all().filter(isAffected));
    flushed.clear();
  }

  #doubtAll(routes: readonly Route[]): void {
    for (const { destination, mark } of routes)
      this.#doubt({ family: familyOf(destination), mark });
  }

  #doubt(part: Part): void {
    this.#doubted.set(`${part.family} ${part.mark}`, part);
    this.listener.onNews();
  }

  #reread(part: Part): void {
    const isInPart = ({ destination, mark }: Route) =>
      (part.mark ?? mark) === mark && (!part.family || part.family === familyOf(destination));
    const present = mainRoutes(part).filter((route) => isInPart(route) && this.#follows(route));
    for (const route of this.#all().filter(isInPart)) this.#remove(route);
    for (const route of present) this.#add(route);
    // Events about links may have been lost too.
    this.#news.concernsHops = true;
  }

  #all(): Route[] {
    return [...this.#byDestination.values()].flat();
  }

  #add(route: Route): void {
    this.#store(route, [...this.routesTo(route.destination), route]);
    const length = lengthOf(route.destination);
    if (isOnLink(route) && !this.#lengths.includes(length)) {
      this.#lengths = [...this.#lengths, length].sort((a, b) => b - a);
    }
  }

  #remove(route: Route): void {
    const others = this.routesTo(route.destination).filter((each) => each !== route);
    this.#store(route, others);
  }

  #store(changed: Route, routes: Route[]): void {
    if (routes.length > 0) this.#byDestination.set(changed.destination, routes);
    else this.#byDestination.delete(changed.destination);
    if (routes.some(this.#takesExit)) this.beyondExits.add(changed.destination);
    else this.beyondExits.delete(changed.destination);
    this.#news.destinations.add(changed.destination);
    this.#news.concernsHops ||= isOnLink(changed);
    this.listener.onNews();
  }
}

const isOnLink = ({ type, link, gateway, source }: Route) =>
  type === 'unicast' && link !== undefined && !gateway && !source;

const isSame = (a: Route, b: Route) =>
  a.mark === b.mark && a.isTuned === b.isTuned && actionOf(a) === actionOf(b);
