import { readElementCounter, readSetCounters } from '../../system/linux/nftables/set-counters.js';
import { listAddresses } from '../../system/linux/rtnetlink/addresses.js';
import { tolerating } from '../../system/linux/system-error.js';
import type { Detour } from './detour/detour.js';
import { slotKey } from './elements.js';
import { forwardingOn, whyNoUplink } from './link-settings.js';
import type { ReportedUser, Status } from './model.js';
import type { Ports } from './ports.js';
import type { Service } from './service.js';
import { type BngSet, COUNTERS, FAMILIES } from './sets.js';
import type { Users } from './users.js';

type CounterReader = (set: BngSet, slot: number) => { packets: bigint; bytes: bigint } | undefined;

/** About what one request costs, in elements of a whole set. */
const READS_PER_REQUEST = 5;

const readOne: CounterReader = (set, slot) => readElementCounter(set, slotKey(slot));

function remembering<K, V>(find: (key: K) => V): (key: K) => V {
  const found = new Map<K, V>();
  return (key) => {
    if (!found.has(key)) found.set(key, find(key));
    return found.get(key) as V;
  };
}

function bulkReader(): CounterReader {
  const countersIn = remembering((set: BngSet) => {
    const all = tolerating(['ENOENT'], () => readSetCounters(set)) ?? [];
    return new Map(all.map(({ key, packets, bytes }) => [key.readUInt32LE(), { packets, bytes }]));
  });
  return (set, slot) => countersIn(set).get(slot);
}

/** The status and statistics of every user, or of `only` that one. */
export function* reportUsers(
  { users, ports, detour }: { users: Users; ports: Ports; detour: Detour },
  only?: string,
): Generator<ReportedUser> {
  const read = only === undefined ? bulkReader() : readOne;
  const host = hostNow(ports);
  for (const id of only === undefined ? users.ids() : [only]) {
    const service = users.serviceOf(id);
    const reason = users.whyUnserved(id);
    if (reason) yield { id, ...notForwarding(reason) };
    if (!service) continue;
    const statistics = statisticsOf(service, read, detour);
    const status = statistics
      ? statusOf(service, ports, host)
      : notForwarding('The kernel lacks its rules.');
    yield { id, ...status, statistics };
  }
}

/** Of `all` users. For a small part of them, asking for each is faster. */
export function readingsOf(services: readonly Service[], all: number, detour: Detour) {
  const read = services.length * READS_PER_REQUEST > all ? bulkReader() : readOne;
  return services.flatMap((service) => {
    const statistics = statisticsOf(service, read, detour);
    return statistics ? { id: service.user.id, statistics } : [];
  });
}

/** Whether nothing has come from it yet. */
export const isSilent = ({ user, slot }: Service): boolean =>
  FAMILIES.every((family) => !user[family] || !readOne(COUNTERS.ingress[family], slot)?.packets);

/** It reads no counters. */
export function countByStatus(users: Users, ports: Ports) {
  const counts = { forwarding: 0, degraded: 0, 'not-forwarding': 0 };
  const host = hostNow(ports);
  for (const id of users.ids()) {
    const service = users.serviceOf(id);
    counts[(service && statusOf(service, ports, host).status) ?? 'not-forwarding']++;
  }
  return counts;
}

const notForwarding = (reason: string): Status => ({ status: 'not-forwarding', reason });

/** What the users' status depends on, read once for all of them. */
const hostNow = (ports: Ports) => ({
  uplinkFaults: whyNoUplink((name) => ports.named(name) !== undefined),
  forwarding: remembering(forwardingOn),
  addresses: new Set(listAddresses().map(({ ip }) => ip)),
});

function statusOf(
  { user, policy }: Service,
  ports: Ports,
  host: ReturnType<typeof hostNow>,
): Status {
  const port = ports.named(user.interface);
  const outage =
    port?.whyUnusable ?? (port?.link?.running ? undefined : `${user.interface} has no carrier.`);
  if (outage) return notForwarding(outage);
  if (port?.link?.mac === user['mac-address'].toLowerCase())
    return notForwarding(`Its MAC address is that of ${user.interface} itself.`);

  const families = FAMILIES.filter((family) => user[family]);
  const faults = families.flatMap((family) => {
    const address = user[family]?.address ?? '';
    if (host.addresses.has(address)) return `${address} is an address of the user plane itself.`;
    if (!host.forwarding(user.interface)[family])
      return `${family.replace('ip', 'IP')} forwarding is off on ${user.interface}.`;
    const gatewayFault = port?.gatewayFaults.get(user[family]?.gateway ?? '');
    return (
      gatewayFault ??
      ports.routes.faultOf(user.id, family) ??
      host.uplinkFaults[family]?.reason ??
      []
    );
  });
  const reason = faults[0] ?? policy.shortfall;
  if (!reason) return { status: 'forwarding' };
  return faults.length === families.length ? notForwarding(reason) : { status: 'degraded', reason };
}

function statisticsOf(
  { user, slot }: Service,
  read: CounterReader,
  detour: Detour,
): ReportedUser['statistics'] {
  const statistics = [];
  for (const type of FAMILIES) {
    if (!user[type]) continue;
    const [ingress, egress] = [
      read(COUNTERS.ingress[type], slot),
      read(COUNTERS.egress[type], slot),
    ];
    if (!ingress || !egress) return undefined;
    const more = detour.sentTo(slot, type);
    statistics.push({
      type,
      'ingress-packets': String(ingress.packets),
      'ingress-bytes': String(ingress.bytes),
      'egress-packets': String(egress.packets + (more?.packets ?? 0n)),
      'egress-bytes': String(egress.bytes + (more?.bytes ?? 0n)),
    });
  }
  return statistics;
}
