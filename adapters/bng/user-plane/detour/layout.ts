// The eBPF maps of static users. A service is laid out as a session's is: its id is the user's slot,
// and its port the index of a link.
import { writeMac } from '../../../system/linux/addresses.js';
import type { KernelMap, MapShape } from '../../../system/linux/bpf/bpf.js';
import {
  ACCOUNT,
  ADDRESS_KEY_SIZE,
  encodeService,
  SENDER_KEY_SIZE,
  SERVICE,
} from '../sessions/layout.js';
import { type Service, tagsOf } from '../service.js';

/** In an account, for what is sent to the user. */
export const SENT = { ipv4: ACCOUNT.downstream, ipv6: ACCOUNT.upstream };

const bySender = { keySize: SENDER_KEY_SIZE, valueSize: SERVICE.size };

export const MAPS = {
  addresses: {
    name: 'bng_users_1',
    type: 'longest-prefix',
    keySize: ADDRESS_KEY_SIZE,
    valueSize: SERVICE.size,
    capacity: 1 << 21,
  },
  accounts: {
    name: 'bng_slots_1',
    type: 'hash',
    keySize: 8,
    valueSize: ACCOUNT.size,
    capacity: 1 << 19,
  },
  /** By link, tags, MAC address and PPPoE session: those who may send from no address, or a link-local one. */
  lines: { name: 'bng_lines_1', type: 'hash', ...bySender, capacity: 1 << 19 },
  /** By MAC address: the line on which a host last did so, and so awaits the answer. */
  askers: { name: 'bng_askers_1', type: 'lru-hash', ...bySender, capacity: 1 << 14 },
} as const satisfies Record<string, MapShape>;

export type Maps = Readonly<Record<keyof typeof MAPS, KernelMap>>;

export function accountKey(slot: number): Buffer {
  const key = Buffer.alloc(8);
  key.writeUInt32LE(slot);
  return key;
}

export function serviceValue({ user, slot, policy }: Service, link: number): Buffer {
  const sessionId = user['session-id'];
  return encodeService(
    {
      id: accountKey(slot).toString('hex'),
      interface: user.interface,
      mac: user['mac-address'],
      tags: tagsOf(user),
      pppoe: sessionId === undefined ? undefined : { sessionId, mtu: 0, magic: 0 },
      upstream: policy.markers?.ingress ?? {},
      downstream: policy.markers?.egress ?? {},
    },
    link,
  );
}

export function lineKey({ user }: Service, link: number): Buffer {
  const key = Buffer.alloc(SENDER_KEY_SIZE);
  key.writeUInt32LE(link);
  key.writeUInt16LE(user['outer-vlan-id'] ?? 0, 4);
  key.writeUInt16LE(user['inner-vlan-id'] ?? 0, 6);
  key.writeUInt16LE(user['session-id'] ?? 0, 14);
  return writeMac(user['mac-address'], key, 8);
}
