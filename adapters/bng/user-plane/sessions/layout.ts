// The eBPF maps of sessions, and the offsets in their values. A later release inherits maps by name,
// so a change to a layout needs a new name.
import { crc32 } from 'node:zlib';
import { parseIp, writeMac } from '../../../system/linux/addresses.js';
import type { KernelMap, MapShape } from '../../../system/linux/bpf/bpf.js';
import { splitPrefix } from '../../../system/linux/prefixes.js';
import type { Marker, PortSpec, Reading, SessionSpec } from '../../service-interface/messages.js';

export const NANOSECONDS = 1e9;
/** A byte takes this many nanoseconds at 1 kbit/s. */
export const BYTE_TIME = 8e6;

/** An access interface, under its link's index and again under its `number`. Costs are in nanoseconds. */
export const PORT = {
  limited: 0,
  number: 8,
  link: 12,
  isActive: 16,
  markedDownDscp: 20,
  cost: { host: 24, line: 28, port: 32 },
  gatewayMac: 36,
  madePromiscuous: 42,
  size: 48,
};

/** One bucket of a marker. Without a rate there is none. Its depth is a time at that rate. */
export const BUCKET = { depth: 0, rate: 8, size: 16 };

/** What an address leads to. That of a gateway is all zeros. Tag types are in network order. */
export const SERVICE = {
  id: 0,
  port: 8,
  tags: { outer: 12, inner: 14 },
  mac: 16,
  pppoeId: 22,
  tagTypes: { outer: 24, inner: 26 },
  upstream: { peak: 32, committed: 48 },
  downstream: { peak: 64, committed: 80 },
  size: 96,
};

/** When a bucket will be full again, and the rate for which that holds. */
export const LEVEL = { fullAt: 0, rate: 8 };

/** What the kernel writes for a session. */
export const ACCOUNT = {
  upstream: { packets: 0, bytes: 8, peak: 32, committed: 48 },
  downstream: { packets: 16, bytes: 24, peak: 64, committed: 80 },
  epoch: 96,
  size: 104,
};

/** A frame for the control plane. Its outer tag, if the kernel has taken it off, lies beside it. */
export const PUNT = { link: 0, length: 4, tagType: 6, tagControl: 8, frame: 16, longest: 1536 };

/** A prefix length and an IPv6 address. IPv4 is mapped (RFC 4291 2.5.5.2). */
export const ADDRESS_KEY_SIZE = 20;
/** A link, two VLAN ids and a MAC address. That of a line or a port has zeros for the rest. */
export const SENDER_KEY_SIZE = 16;

export const MAPS = {
  ports: { name: 'bng_ports_1', type: 'hash', keySize: 4, valueSize: PORT.size, capacity: 8192 },
  addresses: {
    name: 'bng_addresses_1',
    type: 'longest-prefix',
    keySize: ADDRESS_KEY_SIZE,
    valueSize: SERVICE.size,
    capacity: 1 << 21,
  },
  accounts: {
    name: 'bng_accounts_1',
    type: 'hash',
    keySize: 8,
    valueSize: ACCOUNT.size,
    capacity: 1 << 19,
  },
  senders: {
    name: 'bng_senders_1',
    type: 'lru-hash',
    keySize: SENDER_KEY_SIZE,
    valueSize: 8,
    capacity: 1 << 16,
  },
  punts: { name: 'bng_punts_1', type: 'ring', keySize: 0, valueSize: 0, capacity: 8 << 20 },
} as const satisfies Record<string, MapShape>;

export type Maps = Readonly<Record<keyof typeof MAPS, KernelMap>>;

/** Unlike an index it outlasts the link, and no index is as high. */
export const portNumberOf = (name: string): number => (crc32(name) | (1 << 31)) >>> 0;

const zeros = (size: number) => Buffer.allocUnsafe(size).fill(0);

export function portKey(number: number): Buffer {
  const key = Buffer.allocUnsafe(4);
  key.writeUInt32LE(number);
  return key;
}

export function encodePort(spec: PortSpec, link: number, dscp: number, limited: number): Buffer {
  const value = zeros(PORT.size);
  value.writeBigUInt64LE(BigInt(limited), PORT.limited);
  value.writeUInt32LE(portNumberOf(spec.interface), PORT.number);
  value.writeUInt32LE(link, PORT.link);
  value.writeUInt32LE(Number(spec.isActive), PORT.isActive);
  value.writeUInt32LE(dscp, PORT.markedDownDscp);
  for (const scope of ['host', 'line', 'port'] as const) {
    value.writeUInt32LE(Math.ceil(NANOSECONDS / spec.limits[scope]), PORT.cost[scope]);
  }
  return writeMac(spec.gatewayMac, value, PORT.gatewayMac);
}

const MAPPED = parseIp('::ffff:0:0');

/** Of an address or a prefix. */
export function addressKey(prefix: string): Buffer {
  const [address, length] = splitPrefix(prefix);
  const key = Buffer.allocUnsafe(ADDRESS_KEY_SIZE);
  key.writeUInt32LE(length + 128 - 8 * address.length);
  MAPPED.copy(key, 4);
  address.copy(key, ADDRESS_KEY_SIZE - address.length);
  return key;
}

export const GATEWAY_SERVICE = Buffer.alloc(SERVICE.size);

export function encodeService(
  spec: Omit<SessionSpec, 'ipv6' | 'segments'>,
  port = portNumberOf(spec.interface),
): Buffer {
  const value = zeros(SERVICE.size);
  value.write(spec.id, SERVICE.id, 'hex');
  value.writeUInt32LE(port, SERVICE.port);
  spec.tags.forEach(({ tpid, id }, index) => {
    const which = index === 0 ? 'outer' : 'inner';
    value.writeUInt16LE(id, SERVICE.tags[which]);
    value.writeUInt16BE(tpid, SERVICE.tagTypes[which]);
  });
  value.writeUInt16LE(spec.pppoe?.sessionId ?? 0, SERVICE.pppoeId);
  for (const direction of ['upstream', 'downstream'] as const) {
    const { pir, pbs, cir, cbs }: Marker = spec[direction];
    writeBucket(value, SERVICE[direction].peak, pir, pbs);
    writeBucket(value, SERVICE[direction].committed, cir, cbs);
  }
  return writeMac(spec.mac, value, SERVICE.mac);
}

/** A rate of 0 is a bucket without depth. */
function writeBucket(value: Buffer, at: number, rate?: number, size?: number): void {
  if (rate === undefined) return;
  const depth =
    rate === 0 ? 0 : size === undefined ? NANOSECONDS : Math.ceil((size * BYTE_TIME) / rate);
  value.writeBigUInt64LE(BigInt(depth), at + BUCKET.depth);
  value.writeUInt32LE(Math.max(rate, 1), at + BUCKET.rate);
}

export function newAccount(epoch: number): Buffer {
  const value = zeros(ACCOUNT.size);
  value.writeUInt32LE(epoch, ACCOUNT.epoch);
  return value;
}

export function readingIn(account: Buffer): Reading {
  const count = (at: number) => String(account.readBigUInt64LE(at));
  const { upstream, downstream } = ACCOUNT;
  return {
    epoch: account.readUInt32LE(ACCOUNT.epoch),
    counts: [
      count(upstream.packets),
      count(upstream.bytes),
      count(downstream.packets),
      count(downstream.bytes),
    ],
  };
}
