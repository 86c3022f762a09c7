import { ETHERTYPE } from '../../system/linux/ip-packet.js';
import { decodeFrame, PPPOE_DISCOVERY, PPPOE_SESSION } from '../service-interface/frame.js';
import type { IpServices } from './ipoe/ip-services.js';
import { insist } from './malformed.js';
import type { Group } from './planes/group.js';
import type { Pppoe } from './ppp/pppoe.js';

const GROUP_BIT = 1;
const NO_MAC = '00:00:00:00:00:00';

/** Takes a subscriber's frame to its protocol. Throws at once if it is malformed. */
export function dispatch(
  group: Group,
  bytes: Buffer,
  ip: IpServices,
  pppoe: Pppoe,
): Promise<void> | undefined {
  const frame = decodeFrame(bytes);
  insist(frame, 'it is cut short, or has too many tags');
  const { source: mac, destination, tags, etherType, payload } = frame;
  insist(
    !(bytes.readUInt8(6) & GROUP_BIT) && mac !== NO_MAC && mac !== group.gatewayMac,
    'its source is no host',
  );
  if (destination !== group.gatewayMac && !(bytes.readUInt8(0) & GROUP_BIT)) return undefined;
  const isPppoe = etherType === PPPOE_DISCOVERY || etherType === PPPOE_SESSION;
  if (!group.config['access-type'].includes(isPppoe ? 'pppoe' : 'ipoe')) return undefined;

  const origin = { group, host: { mac, tags } };
  switch (etherType) {
    case ETHERTYPE.ipv4:
      return ip.ipv4(origin, payload);
    case ETHERTYPE.ipv6:
      return ip.ipv6(origin, payload);
    case ETHERTYPE.arp:
      return ip.arp(origin, payload);
    case PPPOE_DISCOVERY:
      return pppoe.discovery(origin, payload);
    default:
      insist(isPppoe, 'it is of no protocol for signing on');
      return pppoe.session(origin, payload);
  }
}
