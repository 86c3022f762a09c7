// What users and interfaces put in the sets.
import { parseIp, parseMac } from '../linux/addresses.js';
import type { ElementChange } from '../linux/nftables/set-elements.js';
import type { Interface, User } from './model.js';
import { destinationsOf, type Service } from './service.js';
import {
  ARP_SENDERS,
  type BngSet,
  COUNTERS,
  DIRECTIONS,
  type Element,
  FAMILIES,
  FIELDS,
  IPV6_HOSTS,
  ports,
  TABLE_FAMILIES,
  triggerPorts,
  userMap,
} from './sets.js';

export type Edit = ElementChange<BngSet>;

function nameKey(name: string, size = FIELDS.ifname.size): Buffer {
  const key = Buffer.allocUnsafe(size).fill(0);
  key.write(name, 'latin1');
  return key;
}

function hostKey(user: User): Buffer {
  const key = nameKey(user.interface, FIELDS.ifname.size + FIELDS.ether_addr.size);
  key.set(parseMac(user['mac-address']), FIELDS.ifname.size);
  return key;
}

export function slotKey(slot: number): Buffer {
  const key = Buffer.allocUnsafe(FIELDS.mark.size);
  key.writeUInt32LE(slot);
  return key;
}

/** Limits and counters come first, so that nothing passes before they are there. */
export function userElements({ user, slot, policy }: Service): Element[] {
  const key = slotKey(slot);
  const elements: Element[] = policy.buckets.map(({ set, limit }) => ({ set, key, limit }));
  for (const family of FAMILIES) {
    if (!user[family]) continue;
    for (const direction of DIRECTIONS) elements.push({ set: COUNTERS[direction][family], key });
  }
  elements.push(...admissionsOf(user, slot));
  return elements;
}

/** The elements by which packets find the user's slot. */
export function admissionsOf(user: User, mark?: number): Element[] {
  const host = hostKey(user);
  const port = host.subarray(0, FIELDS.ifname.size);
  const elements: Element[] = [];
  for (const { family, ip, length } of destinationsOf(user)) {
    const address = parseIp(ip);
    const source = Buffer.concat([host, address]);
    elements.push(
      { set: userMap('ingress', family, length), key: source, mark },
      { set: userMap('egress', family, length), key: Buffer.concat([port, address]), mark },
    );
    if (family === 'ipv4') elements.push({ set: ARP_SENDERS, key: source });
  }
  return elements;
}

/** Users with the same interface and MAC address share it. */
export const ipv6HostElement = (user: User): Element => ({ set: IPV6_HOSTS, key: hostKey(user) });

export function portElements(config: Interface): Element[] {
  if (!config['bas-enable']) return [];
  // The triggers find IPoE users, which a PPP-only interface could never admit.
  const sets = [...TABLE_FAMILIES.map(ports), ...(config['ppp-only'] ? [] : triggerSets(config))];
  return sets.map((set) => ({ set, key: nameKey(config.name) }));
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
