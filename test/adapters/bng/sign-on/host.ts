// A subscriber's packets, laid out from the RFCs with none of the sign-on server's codecs.
import { createHash } from 'node:crypto';
import { formatIp, parseIp, parseMac } from '../../../../adapters/system/linux/addresses.js';
import {
  checksum,
  encodeIpPacket,
  pseudoHeader,
} from '../../../../adapters/system/linux/ip-packet.js';
import { udpPacket } from '../../../../adapters/system/linux/udp-packet.js';
import { waitFor } from '../../../rig/wait.js';
import { hex } from '../../../support/bytes.js';
import type { ScriptedPlane } from './scripted-plane.js';

export const GATEWAY_MAC = '02:00:00:00:ff:01';
export const SERVER_DUID = hex('0003 0001 02000000ff01');
export const [LCP, PAP, CHAP, IPCP, IPV6CP] = [0xc021, 0xc023, 0xc223, 0x8021, 0x8057];
const BROADCAST = 'ff:ff:ff:ff:ff:ff';

export interface Place {
  /** As on the wire. */
  readonly tags?: string;
  readonly through?: ScriptedPlane;
}

export type Options = Record<number, Buffer>;

export const be16 = (value: number) => Buffer.of(value >> 8, value);
const each = (options: Options, header: (type: number, length: number) => Buffer[]) =>
  Buffer.concat(
    Object.entries(options).flatMap(([type, value]) => [
      ...header(Number(type), value.length),
      value,
    ]),
  );
export const short = (options: Options, more = 0) =>
  each(options, (type, length) => [Buffer.of(type, length + more)]);
export const wide = (options: Options) =>
  each(options, (type, length) => [be16(type), be16(length)]);

export function split(bytes: Buffer, width: 1 | 2, less = 0): Options {
  const options: Options = {};
  for (let at = 0; at < bytes.length && !(width === 1 && bytes[at] === 255);) {
    const end = at + 2 * width + bytes.readUIntBE(at + width, width) - less;
    options[bytes.readUIntBE(at, width)] ??= bytes.subarray(at + 2 * width, end);
    at = end;
  }
  return options;
}

export const option82 = (circuit: string, remote = 'modem') => ({
  82: short({ 1: Buffer.from(circuit), 2: Buffer.from(remote) }),
});

/** An IA_NA and an IA_PD, with these addresses and /56 prefixes. */
export const associations = (address?: string, prefix?: string): Options => ({
  3: Buffer.concat([
    hex('00000001 00000000 00000000'),
    wide(address ? { 5: Buffer.concat([parseIp(address), Buffer.alloc(8)]) } : {}),
  ]),
  25: Buffer.concat([
    hex('00000002 00000000 00000000'),
    wide(prefix ? { 26: Buffer.concat([hex('00000000 00000000 38'), parseIp(prefix)]) } : {}),
  ]),
});

interface Fields {
  readonly ciaddr?: string;
  readonly giaddr?: string;
  readonly chaddr?: string;
  readonly flags?: number;
}

export class Host {
  readonly mac: string;
  readonly linkLocal: string;
  /** Whole frames, both ways. */
  readonly transcript: Buffer[] = [];
  /** Those that have not been read, from the EtherType on. */
  readonly inbox: Buffer[] = [];
  sessionId = 0;
  readonly #tags: Buffer;
  #serial = 0;

  constructor(
    number: number,
    { tags = '' }: Place,
    private readonly transmit: (frame: Buffer) => void,
  ) {
    this.mac = `02:00:00:00:${be16(number).toString('hex').replace(/../, '$&:')}`;
    this.linkLocal = `fe80::${number.toString(16)}:1`;
    this.#tags = hex(tags);
  }

  offer(frame: Buffer): void {
    const isAddressed = [this.mac, BROADCAST].some((mac) =>
      frame.subarray(0, 6).equals(parseMac(mac)),
    );
    if (!isAddressed || !frame.subarray(12, 12 + this.#tags.length).equals(this.#tags)) return;
    this.transcript.push(frame);
    this.inbox.push(frame.subarray(12 + this.#tags.length));
  }

  send(etherType: number, payload: Buffer, to = BROADCAST): void {
    const frame = Buffer.concat([
      parseMac(to),
      parseMac(this.mac),
      this.#tags,
      be16(etherType),
      payload,
    ]);
    this.transcript.push(frame);
    this.transmit(frame);
  }

  /** Takes the first frame that fits out of the inbox. */
  async next(fits: (frame: Buffer) => boolean = () => true): Promise<Buffer> {
    const frame = await waitFor(`a frame for ${this.mac}`, () => this.inbox.find(fits), {
      intervalMs: 1,
    });
    return this.inbox.splice(this.inbox.indexOf(frame), 1)[0]!;
  }

  sendDhcp4(
    type: number,
    options: Options = {},
    { ciaddr = '0.0.0.0', giaddr = '0.0.0.0', chaddr = this.mac, flags = 0 }: Fields = {},
  ) {
    const message = Buffer.concat([
      ...[
        hex('01010600 cafe'),
        be16(++this.#serial),
        be16(0),
        be16(flags),
        parseIp(ciaddr),
        Buffer.alloc(8),
      ],
      ...[parseIp(giaddr), parseMac(chaddr), Buffer.alloc(202), hex('63825363')],
      ...[short({ 53: Buffer.of(type) }), short(options), hex('ff')],
    ]);
    const ports = { sourcePort: 68, destinationPort: 67 };
    this.send(
      0x0800,
      udpPacket({ source: ciaddr, destination: '255.255.255.255', ttl: 64, ...ports }, message),
    );
  }

  async dhcp4Reply() {
    const message = (await this.next((frame) => frame.readUInt16BE() === 0x0800)).subarray(30);
    const options = split(message.subarray(240), 1);
    return { type: options[53]![0], address: formatIp(message.subarray(16, 20)), options };
  }

  dhcp4(...request: Parameters<Host['sendDhcp4']>) {
    this.sendDhcp4(...request);
    return this.dhcp4Reply();
  }

  /** From Discover to Ack. */
  async lease(options: Options = {}, fields?: Fields): Promise<string> {
    const offer = await this.dhcp4(1, options, fields);
    const ack = await this.dhcp4(
      3,
      { ...options, 50: parseIp(offer.address), 54: offer.options[54]! },
      fields,
    );
    if (ack.type !== 5) throw new Error(`The answer is of type ${ack.type}.`);
    return ack.address;
  }

  sendIpv6(packet: Buffer): void {
    if (this.sessionId) this.sendPppoe(this.sessionId, Buffer.concat([be16(0x57), packet]));
    else this.send(0x86dd, packet, '33:33:00:01:00:02');
  }

  async ipv6(nextHeader: number): Promise<Buffer> {
    const [type, at] = this.sessionId ? ['8864 1100', 10] : ['86dd', 2];
    const fits = (frame: Buffer) =>
      frame.indexOf(hex(type)) === 0 && frame[at]! >> 4 === 6 && frame[at + 6] === nextHeader;
    return (await this.next(fits)).subarray(at + 40);
  }

  /** With `line`, as an access node passes it on (RFC 6221). */
  sendDhcp6(type: number, options: Options, line?: string): void {
    const duid = Buffer.concat([hex('0003 0001'), parseMac(this.mac)]);
    let message = Buffer.concat([
      Buffer.of(type, 0),
      be16(++this.#serial),
      wide({ 1: duid, ...options }),
    ]);
    if (line)
      message = Buffer.concat([
        hex('0c00'),
        Buffer.alloc(16),
        parseIp(this.linkLocal),
        wide({ 9: message, 18: Buffer.from(line) }),
      ]);
    const ports = { sourcePort: line ? 547 : 546, destinationPort: 547 };
    this.sendIpv6(
      udpPacket({ source: this.linkLocal, destination: 'ff02::1:2', ttl: 1, ...ports }, message),
    );
  }

  async dhcp6(type: number, options: Options, line?: string) {
    this.sendDhcp6(type, options, line);
    const outer = (await this.ipv6(17)).subarray(8);
    const message = line ? split(outer.subarray(34), 2)[9]! : outer;
    const all = split(message.subarray(4), 2);
    const [na, pd] = [3, 25].map((code) =>
      split(all[code]?.subarray(12) ?? Buffer.alloc(0), 2),
    ) as [Options, Options];
    return {
      type: message[0],
      address: na[5] && formatIp(na[5].subarray(0, 16)),
      prefix: pd[26] && formatIp(pd[26].subarray(9, 25)),
      /** Of the message, the IA_NA and the IA_PD. */
      statuses: [all, na, pd].map((within) => within[13]?.readUInt16BE()),
    };
  }

  async leaseIpv6(line?: string) {
    const { address, prefix } = await this.dhcp6(1, associations(), line);
    return this.dhcp6(3, { 2: SERVER_DUID, ...associations(address, prefix) }, line);
  }

  sendIcmpv6(message: Buffer): void {
    const header = { source: this.linkLocal, destination: 'ff02::2', protocol: 58, ttl: 255 };
    message.writeUInt16BE(checksum(pseudoHeader(header, message.length), message), 2);
    this.sendIpv6(encodeIpPacket(header, message));
  }

  sendDiscovery(code: number, tags: Options, sessionId = 0): void {
    const payload = wide(tags);
    const packet = Buffer.concat([
      Buffer.of(0x11, code),
      be16(sessionId),
      be16(payload.length),
      payload,
    ]);
    this.send(0x8863, packet, code === 0x09 ? BROADCAST : GATEWAY_MAC);
  }

  async discovery(code: number) {
    const frame = await this.next((each) => each.readUInt16BE() === 0x8863 && each[3] === code);
    return { sessionId: frame.readUInt16BE(4), tags: split(frame.subarray(8), 2) };
  }

  /** From PADI to PADS. */
  async connect(more: Options = {}) {
    const tags = { 0x101: Buffer.alloc(0), 0x103: be16(++this.#serial), ...more };
    this.sendDiscovery(0x09, tags);
    const request = { ...tags, 0x104: (await this.discovery(0x07)).tags[0x104]! };
    this.sendDiscovery(0x19, request);
    this.sessionId = (await this.discovery(0x65)).sessionId;
    return request;
  }

  sendPppoe(sessionId: number, payload: Buffer): void {
    this.send(
      0x8864,
      Buffer.concat([hex('1100'), be16(sessionId), be16(payload.length), payload]),
      GATEWAY_MAC,
    );
  }

  sendControl(
    protocol: number,
    code: number,
    data: Buffer = Buffer.alloc(0),
    id = ++this.#serial,
  ): void {
    this.sendPppoe(
      this.sessionId,
      Buffer.concat([be16(protocol), Buffer.of(code, id), be16(data.length + 4), data]),
    );
  }

  async control(protocol: number, ...codes: number[]) {
    const start = Buffer.concat([hex('8864 1100'), be16(this.sessionId)]);
    const frame = await this.next(
      (each) =>
        each.indexOf(start) === 0 && each.readUInt16BE(8) === protocol && codes.includes(each[10]!),
    );
    return { code: frame[10]!, id: frame[11]!, data: frame.subarray(14) };
  }

  /** Acknowledges the gateway's options, and takes its suggestions for its own. Returns both. */
  async negotiate(protocol: number, wanted: Options) {
    const request = await this.control(protocol, 1);
    this.sendControl(protocol, 2, request.data, request.id);
    for (let own = wanted; ;) {
      this.sendControl(protocol, 1, short(own, 2));
      const { code, data } = await this.control(protocol, 2, 3);
      if (code === 2) return { own, theirs: split(request.data, 1, 2) };
      own = { ...own, ...split(data, 1, 2) };
    }
  }

  /** Returns whether it was let in. */
  async authenticate(username: string, password: string, method = CHAP): Promise<boolean> {
    const [name, secret] = [Buffer.from(username), Buffer.from(password)];
    if (method === PAP) {
      this.sendControl(
        PAP,
        1,
        Buffer.concat([Buffer.of(name.length), name, Buffer.of(secret.length), secret]),
      );
      return (await this.control(PAP, 2, 3)).code === 2;
    }
    const { id, data } = await this.control(CHAP, 1);
    const digest = createHash('md5')
      .update(Buffer.of(id))
      .update(secret)
      .update(data.subarray(1, 1 + data[0]!))
      .digest();
    this.sendControl(CHAP, 2, Buffer.concat([Buffer.of(16), digest, name]), id);
    return (await this.control(CHAP, 3, 4)).code === 3;
  }

  /** Up to and with authentication. */
  async dial(username: string, password: string, method = CHAP, tags?: Options): Promise<boolean> {
    await this.connect(tags);
    if (method === PAP)
      this.sendControl(LCP, 3, short({ 3: be16(PAP) }, 2), (await this.control(LCP, 1)).id);
    await this.negotiate(LCP, { 1: be16(1492), 5: hex('12345678') });
    return this.authenticate(username, password, method);
  }

  async openIpv4(): Promise<string> {
    return formatIp(
      (await this.negotiate(IPCP, { 3: Buffer.alloc(4), 129: Buffer.alloc(4) })).own[3]!,
    );
  }
}
