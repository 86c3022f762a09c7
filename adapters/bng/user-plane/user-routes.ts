import type { Memo } from '../../index.js';
import { familyOf, formatIp, type IpFamily, parseIp } from '../../system/linux/addresses.js';
import { claimRoute, reclaimRoute } from '../../system/linux/managed/claim-route.js';
import { DisplacedNeighbours } from '../../system/linux/managed/displaced-neighbours.js';
import { addressIn } from '../../system/linux/prefixes.js';
import {
  deleteNeighbour,
  findNeighbour,
  listNeighbours,
  type NeighbourSettings,
  setNeighbour,
} from '../../system/linux/rtnetlink/neighbours.js';
import {
  deleteRoute,
  listRoutes,
  lookUpRoute,
  type Route,
} from '../../system/linux/rtnetlink/routes.js';
import { OWNER_MARK, rtnetlink } from '../../system/linux/rtnetlink/rtnetlink.js';
import { PPPOE_OVERHEAD } from '../service-interface/ppp.js';
import type { User } from './model.js';
import { destinationsOf } from './service.js';

const mark = OWNER_MARK.bngUser;
/** Not the usual one, so that no route of somebody else's is in the way. */
const METRIC = 16;
/** RFC 2516 7. */
const ETHERNET_MTU = 1500;
const TAG_SIZE = 4;
const REQUESTS_AT_ONCE = 256;

/** A user on the link that its interface names. */
export interface Attachment {
  readonly user: User;
  readonly link: number;
  readonly linkMtu: number;
}

export interface Move {
  readonly from?: Attachment;
  readonly to?: Attachment;
}

type Entry = Route | NeighbourSettings;

const isRoute = (entry: Entry) => 'destination' in entry;
const isNeighbour = (entry: Entry) => 'ip' in entry;
const placeOf = (entry: Entry) => `${entry.link} ${isRoute(entry) ? entry.destination : entry.ip}`;
const textOf = (entry: Entry) =>
  `${placeOf(entry)} ${isRoute(entry) ? `${entry.gateway} ${entry.mtu ?? entry.isTuned}` : entry.mac}`;

/**
 * The neighbours are permanent: nobody can draw a user's traffic to another MAC address, and the
 * limit on learned entries does not bound the number of users.
 */
function entriesOf(attachment?: Attachment): Entry[] {
  if (!attachment) return [];
  const { user, link, linkMtu } = attachment;
  const mtu = mtuOf(user, linkMtu);
  const mac = user['mac-address'].toLowerCase();
  const entries: Entry[] = [];
  for (const { family, ip, length } of destinationsOf(user)) {
    const gateway = family === 'ipv6' && length < 128 ? nextHopFor(ip) : undefined;
    entries.push(
      { link, ip: gateway ?? ip, mac, state: 'permanent', mark },
      { destination: `${ip}/${length}`, gateway, link, metric: METRIC, mark, mtu },
    );
  }
  return entries;
}

/** If it is not the link's, which leaves room for one tag. */
function mtuOf(user: User, linkMtu: number): number | undefined {
  const room = user['inner-vlan-id'] === undefined ? linkMtu : linkMtu - TAG_SIZE;
  if (user['access-type'] === 'pppoe') return Math.min(room, ETHERNET_MTU) - PPPOE_OVERHEAD;
  return room < linkMtu ? room : undefined;
}

/**
 * The user's own link-local address is not known, and need not be: a next hop only names a
 * neighbour entry. One made of the prefix belongs to no other user.
 */
function nextHopFor(prefix: string): string {
  const address = parseIp(prefix).copyWithin(8, 0, 8).fill(0, 0, 8);
  address.writeUInt16BE(0xfe80);
  return formatIp(address);
}

function isInEffect(entry: Entry): boolean {
  if (isRoute(entry)) {
    return lookUpRoute({ to: addressIn(entry.destination) })?.link === entry.link;
  }
  const found = findNeighbour(entry);
  return found?.state === 'permanent' && found.mac === entry.mac;
}

/** Each user's routes and neighbours. What the kernel refuses becomes that user's status. */
export class UserRoutes {
  readonly #faults = new Map<string, Partial<Record<IpFamily, string>>>();
  readonly #displaced: DisplacedNeighbours;

  constructor(memo: Memo) {
    this.#displaced = new DisplacedNeighbours(memo);
  }

  faultOf(id: string, family: IpFamily): string | undefined {
    return this.#faults.get(id)?.[family];
  }

  move(moves: readonly Move[]): void {
    const gone: Entry[] = [];
    const fresh: [Entry, User][] = [];
    for (const { from, to } of moves) {
      const hadFault = this.#faults.delete((from ?? to)?.user.id ?? '');
      const old = entriesOf(from);
      const wanted = entriesOf(to);
      for (const entry of old) {
        if (!wanted.some((other) => placeOf(other) === placeOf(entry))) gone.push(entry);
      }
      for (const entry of wanted) {
        const isThere = !hadFault && old.some((other) => textOf(other) === textOf(entry));
        if (to && !isThere) fresh.push([entry, to.user]);
      }
    }
    this.#write(gone, fresh);
  }

  /** Brings the kernel to exactly these. */
  reconcile(attachments: readonly Attachment[]): void {
    const found = [...listRoutes({ mark }), ...listNeighbours()].filter(
      (entry) => entry.mark === mark,
    );
    const left = new Map(found.map((entry) => [placeOf(entry), entry]));
    const fresh: [Entry, User][] = [];
    for (const attachment of attachments) {
      for (const entry of entriesOf(attachment)) {
        const present = left.get(placeOf(entry));
        left.delete(placeOf(entry));
        if (!present || textOf(present) !== textOf(entry)) fresh.push([entry, attachment.user]);
      }
    }
    const suspects = attachments.filter(({ user }) => this.#faults.has(user.id));
    this.#faults.clear();
    this.#write([...left.values()], fresh);
    this.#findShadowed(suspects);
  }

  /** Asks the kernel about these users only, and sets again those that it lacks. Counts the mended. */
  repair(attachments: readonly Attachment[]): number {
    const broken = attachments.filter(
      (each) => this.#faults.has(each.user.id) || !entriesOf(each).every(isInEffect),
    );
    this.move(broken.map((to) => ({ to })));
    this.#findShadowed(broken);
    return broken.filter(({ user }) => !this.#faults.has(user.id)).length;
  }

  /** Their routes have just been set, so one that is not in effect stands behind another. */
  #findShadowed(attachments: readonly Attachment[]): void {
    for (const attachment of attachments) {
      for (const route of entriesOf(attachment).filter(isRoute)) {
        if (isInEffect(route)) continue;
        const reason = `Another route to ${route.destination} comes before the user's.`;
        this.#blame(route, attachment.user, reason);
      }
    }
  }

  /** The first fault of a family stays. */
  #blame(entry: Entry, { id }: User, reason: string): void {
    const family = familyOf(isRoute(entry) ? entry.destination : entry.ip);
    this.#faults.set(id, { [family]: reason, ...this.#faults.get(id) });
  }

  #write(gone: readonly Entry[], fresh: readonly [Entry, User][]): void {
    // A removal fails only if the entry has gone already, perhaps with its link.
    rtnetlink().executeAll(
      gone.map((entry) => (isRoute(entry) ? deleteRoute(entry) : deleteNeighbour(entry))),
    );
    this.#displaced.giveBack(gone.filter(isNeighbour));
    this.#displaced.note(fresh.map(([entry]) => entry).filter(isNeighbour));
    // A few at a time, so that the requests never outlive the young generation.
    for (let start = 0; start < fresh.length; start += REQUESTS_AT_ONCE) {
      const some = fresh.slice(start, start + REQUESTS_AT_ONCE);
      const requests = some.map(([entry]) =>
        isRoute(entry) ? claimRoute(entry) : setNeighbour(entry),
      );
      for (const { index, error } of rtnetlink().executeAll(requests)) {
        const [entry, user] = some[index] as [Entry, User];
        const reason = isRoute(entry) ? reclaimRoute(entry, error) : error.message;
        if (reason) this.#blame(entry, user, `${reason}.`);
      }
    }
  }
}
