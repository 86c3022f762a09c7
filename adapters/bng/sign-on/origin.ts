import { familyOf } from '../../system/linux/addresses.js';
import { ETHERTYPE } from '../../system/linux/ip-packet.js';
import { PPPOE_SESSION } from '../service-interface/frame.js';
import type { Host } from '../service-interface/messages.js';
import { PROTOCOL } from '../service-interface/ppp.js';
import { u16 } from './options.js';
import type { Group } from './planes/group.js';
import { DISCOVERY, encodePppoe } from './ppp/packet.js';
import type { Session } from './sessions/session.js';

/** Where a packet came from, and so where its answer goes. */
export interface Origin {
  readonly group: Group;
  readonly host: Host;
  /** If it came inside a PPPoE session. */
  readonly session?: Session;
}

export const originOf = (session: Session): Origin => ({
  group: session.group,
  host: session.record.host,
  session,
});

export function sendPpp({ group, record }: Session, protocol: number, packet: Buffer): void {
  const sessionId = record.pppoe?.sessionId ?? 0;
  const payload = Buffer.concat([u16(protocol), packet]);
  group.send(
    record.host,
    PPPOE_SESSION,
    encodePppoe({ code: DISCOVERY.session, sessionId, payload }),
  );
}

/** To this host alone, also if the packet is for a multicast address (RFC 6085). */
export function sendIpv6({ group, host, session }: Origin, packet: Buffer): void {
  if (session?.record.pppoe) sendPpp(session, PROTOCOL.ipv6, packet);
  else group.send(host, ETHERTYPE.ipv6, packet);
}

export const dnsServersOf = ({ config }: Group, family: 'ipv4' | 'ipv6'): string[] =>
  (config['dns-server'] ?? []).filter((server) => familyOf(server) === family);
