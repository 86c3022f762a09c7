// A route that is put back is not the one that the kernel learnt: no request can give it that flag.
// While it stands, the kernel fails to add its own, and ignores the rest of each advertisement.
import type { Memo } from '../../../runtime/contract/adapter.js';
import { ANYWHERE } from '../prefixes.js';
import { findLink, type Link } from '../rtnetlink/links.js';
import { decodeRoute, deleteRoute, type Route } from '../rtnetlink/routes.js';
import { rtnetlink } from '../rtnetlink/rtnetlink.js';
import { envelopeFor } from '../sockets/datagram.js';
import { IpSocket } from '../sockets/ip-socket.js';
import { readSysctl } from '../sysctl.js';
import { tolerating } from '../system-error.js';
import { ADVERTISEMENTS, type Belonging, linksAmong, sinceBoot } from './belonging.js';
import { routes, withMetric } from './kinds/routes.js';

const ICMPV6 = 58;
const ON_LINK_HOP_LIMIT = 255;
const ROUTER_ADVERTISEMENT = 134;
const ROUTER_SOLICITATION = Buffer.of(133, 0, 0, 0, 0, 0, 0, 0);
const ROUTER_LIFETIME_AT = 6;
const ADVERTISEMENT_SIZE = 16;
const ALL_ROUTERS = 'ff02::2';

/** Whether the kernel itself acts on a link's Router Advertisements. */
export function hearsAdvertisements({ name }: Link): boolean {
  const setting = (leaf: string) => Number(readSysctl(`ipv6/conf/${name}/${leaf}`) ?? 0);
  return setting('accept_ra') > (setting('forwarding') ? 1 : 0);
}

export function isLearnt({ needs }: Belonging): boolean {
  if (!needs.includes(ADVERTISEMENTS)) return false;
  const [link] = linksAmong(needs).map((index) => findLink(index));
  return link !== undefined && hearsAdvertisements(link);
}

interface StandIn {
  /** In base64. */
  readonly message: string;
  /** When it was read, in seconds since the boot. */
  readonly at: number;
  readonly hasMadeWay?: boolean;
}

const routeOf = ({ message }: StandIn) =>
  decodeRoute({ body: Buffer.from(message, 'base64') }) as Route;

function keyOf(standIn: StandIn): string {
  const { destination, gateway, link, metric, table } = routeOf(standIn);
  return [destination, gateway, link, metric, table].join();
}

/**
 * Hands such routes back to the kernel without a gap. When its router is heard, a route steps back
 * by one metric, and the router is asked to repeat itself. When it is heard again, the route goes.
 * The kernel has ignored the first advertisement, so its router lifetime is applied here.
 */
export class StandIns {
  #all: readonly StandIn[] = [];
  #socket?: IpSocket;

  constructor(
    private readonly memo: Memo,
    private readonly betweenCommits: (work: () => void) => unknown,
  ) {
    this.#keep(standInsIn(memo));
  }

  add(belonging: Belonging, at: number): void {
    if (!decodeRoute({ body: belonging.message })?.gateway) return;
    const standIn = { message: belonging.message.toString('base64'), at };
    // A stand-in can itself be lost and come back.
    const known = this.#all.find((each) => keyOf(each) === keyOf(standIn));
    const others = this.#all.filter((each) => each !== known);
    // One that has made way must be gone before another steps back to its metric.
    this.#keep(known?.hasMadeWay ? [{ ...known, ...standIn }, ...others] : [...others, standIn]);
    this.memo.write({ all: this.#all });
  }

  close(): void {
    this.#keep([]);
  }

  #keep(all: readonly StandIn[]): void {
    this.#all = all.filter(({ message, at }) => {
      const { lifetime = Infinity } = routes.read(Buffer.from(message, 'base64')) ?? {};
      return at + lifetime > sinceBoot();
    });
    // Without CAP_NET_RAW a route stands until it expires.
    if (this.#all.length > 0) this.#socket ??= tolerating(['EPERM'], () => this.#listen());
    else this.#socket = void this.#socket?.close();
  }

  #listen(): IpSocket {
    const socket = new IpSocket({ family: 'ipv6', protocol: ICMPV6, ttl: ON_LINK_HOP_LIMIT });
    socket.receive(({ payload, ttl, link, source }) => {
      if (payload[0] !== ROUTER_ADVERTISEMENT || ttl !== ON_LINK_HOP_LIMIT) return;
      if (payload.length < ADVERTISEMENT_SIZE) return;
      const seconds = payload.readUInt16BE(ROUTER_LIFETIME_AT);
      this.betweenCommits(() => this.#hear(link, source, seconds));
    });
    return socket;
  }

  #hear(link: number, router: string, routerLifetime: number): void {
    const before = this.#all;
    const after = before.flatMap((standIn) => {
      const message = Buffer.from(standIn.message, 'base64');
      const route = routeOf(standIn);
      if (route.link !== link || route.gateway !== router) return standIn;
      const behind = withMetric(message, (route.metric ?? 0) + 1);
      const { lifetime } = routes.read(message) ?? {};
      const isDefault = route.destination === ANYWHERE;
      const at = isDefault && lifetime ? sinceBoot() + routerLifetime - lifetime : standIn.at;
      const how = { age: Math.round(sinceBoot() - at), position: 'last' } as const;
      const goes = standIn.hasMadeWay === true || (isDefault && routerLifetime === 0);
      if (!goes) tolerating(['EEXIST', 'ENETDOWN'], () => routes.put(behind, how));
      rtnetlink().executeAll([deleteRoute(route)]);
      if (goes) return [];
      return { message: behind.toString('base64'), at, hasMadeWay: true };
    });
    if (before.every((each) => after.includes(each))) return;
    if (after.some((each) => !before.includes(each))) {
      const envelope = envelopeFor({ address: ALL_ROUTERS, link });
      this.#socket?.send({ ...envelope, payload: ROUTER_SOLICITATION });
    }
    this.#keep(after);
    this.memo.write({ all: this.#all });
  }
}

export const standInsIn = (memo: Memo): StandIn[] =>
  (memo.read() as { all?: StandIn[] } | undefined)?.all ?? [];
