// RFC 826, for IPv4 over Ethernet.
import { formatIp, formatMac, parseIp, parseMac } from '../system/linux/addresses.js';

/** Hardware type, protocol type, the lengths of their addresses, and the operation's high octet. */
const PREFIX = Buffer.of(0, 1, 0x08, 0x00, 6, 4, 0);
const LENGTH = 28;
const OPERATIONS = [undefined, 'request', 'reply'] as const;

/** The offsets of the two protocol addresses. */
export const SENDER_IP = 14;
export const TARGET_IP = 24;

export interface ArpPacket {
  readonly operation: 'request' | 'reply';
  readonly senderMac: string;
  readonly senderIp: string;
  readonly targetMac: string;
  readonly targetIp: string;
}

export function encodeArp(packet: ArpPacket): Buffer {
  return Buffer.concat([
    PREFIX,
    Buffer.of(OPERATIONS.indexOf(packet.operation)),
    parseMac(packet.senderMac),
    parseIp(packet.senderIp),
    parseMac(packet.targetMac),
    parseIp(packet.targetIp),
  ]);
}

/** Undefined for anything else. */
export function decodeArp(bytes: Buffer): ArpPacket | undefined {
  if (bytes.length < LENGTH || !PREFIX.equals(bytes.subarray(0, PREFIX.length))) return undefined;
  const operation = OPERATIONS[bytes.readUInt8(PREFIX.length)];
  return (
    operation && {
      operation,
      senderMac: formatMac(bytes.subarray(8, SENDER_IP)),
      senderIp: formatIp(bytes.subarray(SENDER_IP, 18)),
      targetMac: formatMac(bytes.subarray(18, TARGET_IP)),
      targetIp: formatIp(bytes.subarray(TARGET_IP, LENGTH)),
    }
  );
}

/** RFC 5227 2.3. */
export const gratuitousArp = (mac: string, ip: string): ArpPacket => ({
  operation: 'request',
  senderMac: mac,
  senderIp: ip,
  targetMac: '00:00:00:00:00:00',
  targetIp: ip,
});
