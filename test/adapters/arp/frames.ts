// ARP frames by RFC 826, written apart from the adapter's codec.
import type { CapturedFrame } from '../../rig/wire.js';
import { interfaces, OUR_MAC } from '../testbed.js';

export const BROADCAST = 'ff:ff:ff:ff:ff:ff';
export const ARP_INTERFACE = 'ietf-arp:arp/arp-interfaces/arp-interface=eth0';

/** Host `n` of the subnet; the router is host 1. */
export const ip = (n: number) => `192.0.2.${n}`;
export const mac = (n: number) => `02:00:00:00:00:${n.toString(16).padStart(2, '0')}`;

function frame(to: string, operation: 1 | 2, sender: number, targetIp: string): Buffer {
  const hex = (text: string) => text.replaceAll(':', '');
  const quad = (text: string) => Buffer.from(text.split('.').map(Number)).toString('hex');
  const targetMac = operation === 1 ? '000000000000' : hex(to);
  const ethernet = `${hex(to)}${hex(mac(sender))}0806`;
  const addresses = `${hex(mac(sender))}${quad(ip(sender))}${targetMac}${quad(targetIp)}`;
  return Buffer.from(`${ethernet}000108000604000${operation}${addresses}`, 'hex');
}

export const requestFrom = (host: number, target = ip(1)) => frame(BROADCAST, 1, host, target);
export const replyFrom = (host: number) => frame(OUR_MAC, 2, host, ip(1));
export const gratuitousFrom = (host: number) => frame(BROADCAST, 1, host, ip(host));

/** The frames that the router sent, as its peer saw them. */
export function fromRouter(frames: readonly CapturedFrame[]) {
  return frames
    .filter(({ outgoing }) => !outgoing)
    .map(({ time, bytes }) => {
      const macAt = (at: number) =>
        bytes
          .toString('hex', at, at + 6)
          .match(/../g)!
          .join(':');
      return {
        time,
        to: macAt(0),
        operation: bytes[21] === 1 ? 'request' : 'reply',
        senderMac: macAt(22),
        senderIp: bytes.subarray(28, 32).join('.'),
        targetMac: macAt(32),
        targetIp: bytes.subarray(38, 42).join('.'),
      };
    });
}

export const arpInterface = (leaves: object, eth0: object = {}) => ({
  ...interfaces(eth0),
  'ietf-arp:arp': { 'arp-interfaces': { 'arp-interface': [{ 'if-name': 'eth0', ...leaves }] } },
});

export const staticEntries = (...entries: object[]) => ({
  'ietf-arp:arp': {
    'arp-static-tables': {
      'arp-static-table': entries.map((entry) => ({ 'vrf-name': '__public__', ...entry })),
    },
  },
});

export const entryOf = (host: number, more: object = {}) => ({
  'ip-address': ip(host),
  'mac-address': mac(host),
  ...more,
});
