// What users and interfaces put in the sets.
import { type IpFamily, sizeOfIp, writeIp, writeMac } from '../../system/linux/addresses.js';
import type { ElementChange } from '../../system/linux/nftables/set-elements.js';
import type { Interface, User } from './model.js';
import { destinationsOf, type Service, takesDetour } from './service.js';
import {
  ARP_SENDERS,
  type BngSet,
  COUNTERS,
  type Element,
  FIELDS,
  IPV4_HOSTS,
  IPV6_HOSTS,
  ON_DETOUR,
  ports,
  TABLE_FAMILIES,
  triggerPorts,
  userMap,
} from './sets.js';

export type Edit = ElementChange<BngSet>;

/** An interface's name, and then whichever of the two addresses are given. */
function keyOf(name: string, mac?: string, ip?: string): Buffer {
  const macAt = FIELDS.ifname.size;
  const ipAt = macAt + (mac ? FIELDS.ether_addr.size : 0);
  const key = Buffer.allocUnsafe(ipAt + (ip ? sizeOfIp(ip) : 0));
  for (let at = 0; at < ipAt; at++) key[at] = at < name.length ? name.charCodeAt(at) : 0;
  if (mac) writeMac(mac, key, macAt);
  return ip ? writeIp(ip, key, ipAt) : key;
}

export function slotKey(slot: number): Buffer {
  const key = Buffer.allocUnsafe(FIELDS.mark.size);
  key.writeUInt32LE(slot);
  return key;
}

/** Limits and counters come first, so that nothing passes before they are there. */
export const userElements = (service: Service): Element[] =>
  slotElements(service).concat(admissionsOf(service.user, service.slot));

export function slotElements(service: Service): Element[] {
  const { user, slot, policy } = service;
  const key = slotKey(slot);
  const elements: Element[] = [];
  for (const { set, limit } of policy.buckets) elements.push({ set, key, limit });
  if (takesDetour(service)) elements.push({ set: ON_DETOUR, key });
  const { ingress, egress } = COUNTERS;
  if (user.ipv4) elements.push({ set: ingress.ipv4, key }, { set: egress.ipv4, key });
  if (user.ipv6) elements.push({ set: ingress.ipv6, key }, { set: egress.ipv6, key });
  return elements;
}

/** The elements by which packets find the user's slot. */
export function admissionsOf(user: User, mark?: number): Element[] {
  const elements: Element[] = [];
  for (const { family, ip, length } of destinationsOf(user)) {
    const source = keyOf(user.interface, user['mac-address'], ip);
    const destination = keyOf(user.interface, undefined, ip);
    elements.push(
      { set: userMap('ingress', family, length), key: source, mark },
      { set: userMap('egress', family, length), key: destination, mark },
    );
    if (family === 'ipv4') elements.push({ set: ARP_SENDERS, key: source });
  }
  return elements;
}

/** Users with the same interface and MAC address share it. */
export const hostElement = (user: User, family: IpFamily): Element => ({
  set: family === 'ipv4' ? IPV4_HOSTS : IPV6_HOSTS,
  key: keyOf(user.interface, user['mac-address']),
});

export function portElements(config: Interface): Element[] {
  if (!config['bas-enable']) return [];
  // The triggers find IPoE users, which a PPP-only interface could never admit.
  const sets = [...TABLE_FAMILIES.map(ports), ...(config['ppp-only'] ? [] : triggerSets(config))];
  return sets.map((set) => ({ set, key: keyOf(config.name) }));
}

const triggerSets = (config: Interface) => [
  ...(config['ipv4-trigger'] ? TABLE_FAMILIES.map((family) => triggerPorts('ipv4', family)) : []),
  ...(config['ipv6-trigger'] ? [triggerPorts('ipv6')] : []),
  ...(config['nd-trigger'] ? [triggerPorts('nd')] : []),
];

export const idOf = ({ set, key }: Element) => `${set.family} ${set.set} ${key.toString('latin1')}`;

/** Leaves alone what is the same in both, and with it its counter or its tokens. */
export function editsBetween(before: readonly Element[], after: readonly Element[]): Edit[] {
  if (before.length === 0) return after.map((add) => ({ add }));
  if (after.length === 0) return before.map((remove) => ({ remove }));
  const left = new Map<string, Element>();
  for (const element of before) left.set(idOf(element), element);
  const edits: Edit[] = [];
  for (const add of after) {
    const id = idOf(add);
    const remove = left.get(id);
    left.delete(id);
    if (!remove || !haveSameValue(remove, add)) edits.push({ remove, add });
  }
  for (const remove of left.values()) edits.push({ remove });
  return edits;
}

const haveSameValue = (a: Element, b: Element) =>
  a.mark === b.mark && a.limit?.rate === b.limit?.rate && a.limit?.burst === b.limit?.burst;
