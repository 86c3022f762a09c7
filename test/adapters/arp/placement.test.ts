// VLANs and VRFs, which not every kernel has, on described links; and the decoder.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeArp, encodeArp } from '../../../adapters/arp/packet.js';
import { policyFor } from '../../../adapters/arp/translate.js';
import { arpLocator } from '../../../adapters/arp/locator.js';
import { ip, mac, replyFrom } from './frames.js';

const limited = (name, limits) => ({
  'if-name': name,
  'arp-if-limits': {
    'arp-if-limit': limits.map(([vlan, most]) => ({ 'vlan-id': vlan, 'limit-number': most })),
  },
});

it('limits a VLAN by the entry of its parent, or by its own if that is lower', () => {
  const parent = limited('eth0', [
    [0, 5],
    [3, 20],
  ]);
  expect(policyFor({ vlanId: 3 }, undefined, parent)?.learning).toEqual({
    'if-name': 'eth0',
    'vlan-id': 3,
    'limit-number': 20,
    'threshold-value': 100,
  });
  expect(policyFor({ vlanId: 3 }, limited('eth0.3', [[0, 10]]), parent)?.learning).toMatchObject({
    'if-name': 'eth0.3',
    'limit-number': 10,
  });
  expect(policyFor({ vlanId: 4 }, undefined, parent)).toBeUndefined();
  expect(policyFor({}, undefined, parent)).toBeUndefined();
});

it('places an entry only on a link of its own VRF', () => {
  const links = [
    { index: 1, name: 'red', kind: 'vrf' },
    { index: 2, name: 'eth0', hasNeighbours: true },
    { index: 3, name: 'eth1', hasNeighbours: true, master: 1 },
  ];
  const locate = arpLocator(
    (key) => links.find(({ index, name }) => key === index || key === name),
    () => [2, 3].map((link) => ({ link, ip: ip(1), prefixLength: 24 })),
  );
  const place = (vrf, name?) => locate({ vrf, name, ip: ip(5), mac: mac(5) })?.name;
  expect([place('__public__'), place('red'), place('blue')]).toEqual(['eth0', 'eth1', undefined]);
  expect([place('red', 'eth1'), place('red', 'eth0')]).toEqual(['eth1', undefined]);
});

it('decodes a reply, and whatever else it accepts it would encode the same', () => {
  const reply = replyFrom(5).subarray(14);
  expect(decodeArp(reply)).toEqual({
    operation: 'reply',
    senderMac: mac(5),
    senderIp: ip(5),
    targetMac: mac(1),
    targetIp: ip(1),
  });
  const damage = fc.record({ at: fc.nat(27), octet: fc.nat(255), length: fc.nat(60) });
  fc.assert(
    fc.property(damage, ({ at, octet, length }) => {
      const bytes = Buffer.concat([Buffer.from(reply).fill(octet, at, at + 1)], length);
      const packet = decodeArp(bytes);
      return packet === undefined || encodeArp(packet).equals(bytes.subarray(0, 28));
    }),
    { seed: 826, numRuns: 2000 },
  );
});
