import {
  attribute,
  type Attribute,
  Attributes,
  encodeAll,
} from '../../adapters/system/linux/netlink/attributes.js';
import * as netlink from '../../adapters/system/linux/netlink/message.js';
import { decodeAddress } from '../../adapters/system/linux/rtnetlink/addresses.js';
import { decodeLink } from '../../adapters/system/linux/rtnetlink/links.js';
import { decodeNeighbour } from '../../adapters/system/linux/rtnetlink/neighbours.js';
import { decodeNexthop } from '../../adapters/system/linux/rtnetlink/nexthops.js';
import { decodeRoute } from '../../adapters/system/linux/rtnetlink/routes.js';
import { hex } from '../support/bytes.js';
import { fuzz } from './harness.js';
import { mutateBytes } from './mutations.js';

const { bytes, u8, u16, u32, be64, string, ip, mac, nested } = attribute;
const MAC = '02:00:00:00:00:01';

const message = (type: number, header: string, ...attributes: Attribute[]) =>
  netlink.encodeRequest({ action: '', type, flags: 0x200, header: hex(header), attributes }, 1);

const DECODERS: Record<number, (message: netlink.NetlinkMessage) => unknown> = {
  2: netlink.outcomeOf,
  3: netlink.outcomeOf,
  16: decodeLink,
  20: decodeAddress,
  24: decodeRoute,
  28: decodeNeighbour,
  104: decodeNexthop,
};

const VLAN = nested(18, [string(1, 'vlan'), nested(2, [u16(1, 7)])]);
const HOPS = bytes(9, hex('1000 0000 02000000 0800 0500 c0000201'));

fuzz('netlink messages', {
  samples: [
    message(2, `eaffffff ${'00'.repeat(16)}`, string(1, 'No such device')),
    message(3, '00000000'),
    message(
      16,
      '00000100 02000000 41000000 00000000',
      ...[string(3, 'eth0.7'), mac(1, MAC), u32(4, 1500), u32(5, 1), u8(16, 6), VLAN],
      bytes(23, Buffer.alloc(200)),
    ),
    message(20, '0a400000 02000000', ip(1, '2001:db8::1'), u32(8, 0x80), u8(11, 1)),
    message(24, '02180000 fe030001 00000000', ip(1, '192.0.2.0'), u32(6, 1), u32(15, 254), HOPS),
    message(
      24,
      '02000000 fe030001 00000000',
      u32(4, 2),
      bytes(18, hex('0a00fe80', '01'.repeat(14))),
    ),
    message(28, '02000000 02000000 02000000', ip(1, '192.0.2.1'), mac(2, MAC), u32(3, 100)),
    message(104, '02000000 00000000', u32(1, 9), bytes(2, hex('01000000 00000000')), u32(5, 2)),
  ],
  mutate: mutateBytes,
  parse: (datagram) =>
    [...netlink.messagesIn(datagram)].map((each) => DECODERS[each.type]?.(each))[0],
  found: [
    // A length of over 2 GiB.
    hex('3c00fcfc140001020100000000000000'),
    // Headers that are cut short.
    hex('14000000030001030001030001030001'),
    hex('389800001000010201000000000000000000'),
    hex('480000001800010201000000000000000218'),
    hex('4800000018000102010000000000000002'),
    hex('380000001c0001020100000000000000'),
    // Values that are cut short.
    hex('340000006800010201000000000000000200000000000200080001000900'),
    hex('3c0000001400010201000000000000000a4000000200000014000100'),
    message(20, '0a400000 02000000', ip(1, '2001:db8::1'), bytes(11, hex(''))),
    message(16, '00'.repeat(16), bytes(23, hex('00000000'))),
    message(16, '00'.repeat(16), nested(18, [string(1, 'vlan'), nested(2, [u8(1, 7)])])),
    message(24, '02000000 fe030001 00000000', bytes(18, hex('0a00 fe80'))),
  ],
  rounds: 5000,
});

fuzz('netlink attributes', {
  samples: [encodeAll([ip(1, '2001:db8::1'), be64(2, 1), nested(3, [u8(1, 1), u32(2, 1)])])],
  mutate: mutateBytes,
  parse(data) {
    const top = new Attributes(data);
    for (const attributes of [top, ...top.all(3)]) {
      for (const getter of ['u8', 'u16', 'u32', 'be32', 'be64', 'string', 'ip', 'mac'] as const) {
        for (const type of [1, 2]) attributes[getter](type);
      }
    }
    return top.nested(3);
  },
});
