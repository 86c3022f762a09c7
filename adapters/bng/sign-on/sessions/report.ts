// Sessions, in the model's terms.
import { addressIn } from '../../../system/linux/prefixes.js';
import type { SessionState } from '../model.js';
import { type SessionRecord, totalsOf } from './record.js';
import type { Session } from './session.js';

export const identityOf = ({ group, access, username, mac, host, line }: SessionRecord) => ({
  group,
  'access-type': access,
  username,
  'mac-address': mac,
  'outer-vlan-id': host.tags[0]?.id,
  'inner-vlan-id': host.tags[1]?.id,
  'circuit-id': line.circuitId,
  'remote-id': line.remoteId,
});

export function addressesOf({ leases }: SessionRecord) {
  const [ipv4, ipv6] = [leases['ipv4-address'], leases['ipv6-address']];
  return {
    'ipv4-address': ipv4 && addressIn(ipv4.prefix),
    'ipv6-address': ipv6 && addressIn(ipv6.prefix),
    'link-prefix': leases['link-prefix']?.prefix,
    'delegated-prefix': leases['delegated-prefix']?.prefix,
  };
}

export function trafficOf(record: SessionRecord) {
  const [ingressPackets, ingressBytes, egressPackets, egressBytes] = totalsOf(record).map(String);
  return {
    'ingress-packets': ingressPackets,
    'ingress-bytes': ingressBytes,
    'egress-packets': egressPackets,
    'egress-bytes': egressBytes,
  };
}

export const firstExpiryOf = ({ leases }: SessionRecord): number =>
  Math.min(...Object.values(leases).map(({ expiresAt }) => expiresAt ?? Infinity));

/** `skew` is what the date is ahead of the sessions' clock. */
export function reportSession(session: Session, skew: number): SessionState {
  const { record, group } = session;
  const { serving } = group;
  const dateOf = (time = Infinity) =>
    time < Infinity ? new Date(time + skew).toISOString() : undefined;
  const isUp = serving && session.refusal === undefined;
  return {
    id: record.id,
    status: session.isOver ? 'closing' : isUp ? 'up' : 'interrupted',
    ...identityOf(record),
    'user-plane': serving?.plane.name || undefined,
    interface: serving?.interface,
    'pppoe-session-id': record.pppoe?.sessionId,
    mtu: record.pppoe?.mtu,
    ...addressesOf(record),
    'upstream-pir': session.markerOf('upstream').pir,
    'downstream-pir': session.markerOf('downstream').pir,
    'start-time': dateOf(record.startedAt),
    'lease-expiry': dateOf(firstExpiryOf(record)),
    ...trafficOf(record),
  };
}
