import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import {
  accessRequestOf,
  accountingRequestOf,
} from '../../../../adapters/bng/sign-on/radius/attributes.js';
import { encodeRequest } from '../../../../adapters/bng/sign-on/radius/packet.js';
import { udpPacket } from '../../../../adapters/system/linux/udp-packet.js';
import { Rig } from '../../../rig/rig.js';
import { dissect } from '../../../rig/tshark.js';
import { damaged, hex } from '../../../support/bytes.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { program } from '../../../support/needs.js';
import { IPV6CP, LCP, option82, PAP } from './host.js';
import { Testbed } from './testbed.js';

/** Every kind of frame that either side sends. */
async function converse() {
  const bed = await Testbed.start({
    group: { pool: ['v4', 'v6', 'homes', 'links'], probing: { interval: 60, attempts: 1 } },
  });
  const hosts = [
    bed.host(1, { tags: '88a8 0064 8100 0007' }),
    bed.host(2, { tags: '8100 0009' }),
    bed.host(3),
  ] as const;
  const [ipoe, chap, pap] = hosts;
  await ipoe.lease(option82('olt1'));
  await ipoe.dhcp4(3, {}, { ciaddr: '10.0.0.1' });
  await ipoe.leaseIpv6('olt1');
  ipoe.sendIcmpv6(hex('85000000 00000000'));
  await chap.dial('alice', 'secret');
  await chap.openIpv4();
  await chap.negotiate(IPV6CP, { 1: hex('0000000000020001') });
  await pap.dial('bob', 'secret', PAP);
  pap.sendControl(LCP, 5);
  await bed.settle();
  await bed.pass(60);
  return { bed, hosts };
}

describeNeeding([program('tshark')], 'tshark', () => {
  const rig = new Rig();
  afterAll(() => rig.close());

  it('reads in the VXLAN packets, and in RADIUS, what they are meant to say', async () => {
    const { bed, hosts } = await converse();
    const { record } = bed.server.sessions.table.find({ 'mac-address': hosts[0].mac })[0]!;
    record.readings[1] = ['3', String(5n * 2n ** 32n + 7n), '4', '9'];
    const nas = { identifier: 'bng1', address: '192.0.2.1' };
    const event = { type: 'interim', at: 60_000, now: 62_000, date: 1e12 } as const;
    const datagrams = [
      ...bed.plane.packets.map((packet) => [4789, packet] as const),
      [
        1812,
        encodeRequest(
          { code: 1, attributes: accessRequestOf(record, nas, { password: hex('00') }) },
          1,
          's',
        ),
      ] as const,
      [
        1813,
        encodeRequest({ code: 4, attributes: accountingRequestOf(record, nas, event) }, 2, 's'),
      ] as const,
    ];
    const frames = datagrams.map(([port, payload]) => {
      const headers = {
        source: '192.0.2.1',
        destination: '192.0.2.2',
        ttl: 64,
        sourcePort: 40_000,
        destinationPort: port,
      };
      return {
        time: 0,
        outgoing: true,
        bytes: Buffer.concat([hex('020000000001 020000000002 0800'), udpPacket(headers, payload)]),
      };
    });
    const expected: Record<string, string>[] = [
      {
        'vxlan.vni': '1',
        'ieee8021ad.id': '100',
        'vlan.id': '7',
        'dhcp.option.dhcp': '5',
        'dhcp.ip.your': '100.64.0.2',
        'dhcp.option.subnet_mask': '255.255.252.0',
        'dhcp.option.router': '100.64.0.1',
        'dhcp.option.domain_name_server': '192.0.2.53',
        'dhcp.option.ip_address_lease_time': '3600',
        'dhcp.option.renewal_time_value': '1800',
        'dhcp.option.rebinding_time_value': '3150',
        'dhcp.option.agent_information_option.agent_circuit_id': '6f6c7431',
      },
      { 'dhcp.option.dhcp': '6', 'dhcp.ip.your': '0.0.0.0', 'ip.dst': '192.0.2.2,255.255.255.255' },
      {
        'dhcpv6.msgtype': '13,7',
        'dhcpv6.iaaddr.ip': '2001:db8:a::1',
        'dhcpv6.iaprefix.pref_addr': '2001:db8:d000::',
        'dhcpv6.iaprefix.pref_len': '56',
        'dhcpv6.iaprefix.valid_lifetime': '3600',
        'dhcpv6.iaid.t1': '1800,1800',
        'dhcpv6.dns_server': '2001:db8::53',
      },
      {
        'icmpv6.type': '134',
        'icmpv6.nd.ra.flag.m': '1',
        'icmpv6.opt.prefix': '2001:db8:b::',
        'icmpv6.checksum.status': '1',
      },
      { 'icmpv6.type': '134', 'icmpv6.opt.mtu': '1492', 'vlan.id': '9' },
      { 'icmpv6.nd.ns.target_address': 'fe80::1:1', 'icmpv6.checksum.status': '1' },
      { 'arp.dst.proto_ipv4': '100.64.0.2' },
      { 'pppoe.code': '0x07', 'pppoed.tags.ac_name': 'bng1' },
      { 'pppoe.code': '0xa7' },
      { 'lcp.opt.mru': '1492', 'lcp.opt.auth_protocol': '0xc223', 'lcp.opt.algorithm': '5' },
      { 'chap.code': '1', 'chap.name': 'bng1' },
      { 'pap.code': '2', 'pap.message': 'Welcome' },
      { 'ipcp.opt.ip_address': '100.64.0.3', 'ipcp.opt.pri_dns_address': '192.0.2.53' },
      { 'ipv6cp.interface_identifier': '00:00:00:00:00:00:00:01' },
      {
        'radius.code': '1',
        'radius.NAS_Port_Id': 'town.100.7',
        'radius.ADSL_Agent_Circuit_Id': 'olt1',
        'radius.NAS_IP_Address': '192.0.2.1',
      },
      {
        'radius.Acct_Status_Type': '3',
        'radius.Acct_Input_Octets': '7',
        'radius.Acct_Input_Gigawords': '5',
        'radius.Acct_Delay_Time': '2',
        'radius.Acct_Session_Time': '60',
        'radius.Framed-IP-Address': '100.64.0.2',
      },
    ];
    const fields = [...new Set(['_ws.expert', ...expected.flatMap(Object.keys)])];
    const rows = await dissect(rig, frames, { filter: 'frame', fields });
    expect(rows.map((row) => row['_ws.expert']).filter(Boolean)).toEqual([]);
    for (const row of expected) expect(rows).toContainEqual(expect.objectContaining(row));
  });
});

it('counts and drops damaged frames, and goes on serving', async () => {
  const { bed, hosts } = await converse();
  const sent = hosts.flatMap(({ transcript }) => transcript.filter((frame) => frame[10] !== 0xff));
  const frames = fc.sample(fc.oneof(...sent.map(damaged)), { numRuns: 4000, seed: 1 });
  for (let at = 0; at < frames.length; at += 100) {
    for (const frame of frames.slice(at, at + 100)) bed.plane.punt(frame);
    await bed.settle();
  }
  await bed.host(0x4242).lease();
  expect(Number(bed.state['malformed-frames'])).toBeGreaterThan(1000);
  // Anything that a decoder did not expect would be logged as an error.
  expect(bed.log.lines.filter(({ level }) => level === 'error')).toEqual([]);
});
