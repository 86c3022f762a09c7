import { expect, it } from 'vitest';
import { loadSchema } from '../../../../yang/files/load-schema.js';
import { applyEdits } from '../../../../yang/edit/apply.js';
import { branchFromObject } from '../../../../yang/json/objects.js';
import { Validator } from '../../../../yang/validation/validator.js';
import { projectText } from '../../../support/manual.js';

const ROOT = 'yangway-bng-user-plane:user-plane';
const EXAMPLE = JSON.parse(projectText('examples/bng-user-plane.json'))[ROOT];
const [BOB] = EXAMPLE.user;
const schema = loadSchema({ modules: ['yangway-bng-user-plane'] });

const tree = (tables: object) => branchFromObject(schema, schema.root, { [ROOT]: tables });
const validate = (tables: object) =>
  new Validator(schema).validateChange(undefined, tree({ ...EXAMPLE, ...tables }));

const eve = (members: object) => ({
  user: [BOB, { id: 'eve', interface: 'access0', 'mac-address': '02:00:00:00:00:03', ...members }],
});

it('accepts the same address in another VRF', () => {
  expect(() => validate(eve({ ipv4: { ...BOB.ipv4, vrf: 'red' } }))).not.toThrow();
});

it.each([
  ['one IPv4 address for two users', eve({ ipv4: BOB.ipv4 }), /unique.*"100\.64\.0\.2"/],
  [
    'one IPv6 address, spelt in two ways',
    eve({ ipv6: { address: '2001:DB8:A0:0::2' } }),
    /unique.*"2001:db8:a0::2"/,
  ],
  [
    'one prefix, spelt in two ways',
    eve({ ipv6: { 'delegated-prefix': '2001:db8:d0:2ff::/56' } }),
    /delegated-prefix/,
  ],
  ['a PIR below the CIR', eve({ qos: { cir: 1000, pir: 999 } }), /PIR is below the CIR/],
  [
    'the same in a profile',
    { 'qos-profile': [{ name: 'home-100', cir: 200, pir: 100 }] },
    /PIR is below the CIR/,
  ],
  ['a CIR alone', eve({ qos: { cir: 1000 } }), /or missing/],
  ['an unknown profile', eve({ qos: { profile: 'gold' } }), /gold/],
  ['an interface without BAS', { interface: [{ name: 'access0' }] }, /BAS is not enabled/],
  ['an unknown interface', eve({ interface: 'access9' }), /access9/],
  [
    'IPoE on a PPP-only interface',
    { interface: [{ name: 'access0', 'bas-enable': true, 'ppp-only': true }] },
    /only PPP/,
  ],
  ['a session id for IPoE', eve({ 'session-id': 5 }), /Only a PPPoE user/],
  ['an inner VLAN alone', eve({ 'inner-vlan-id': 5 }), /needs an outer VLAN/],
  ['a group MAC address', eve({ 'mac-address': '01:00:5e:00:00:01' }), /group address/],
  ['IPv6 without an address', eve({ ipv6: {} }), /IPv6 needs/],
  ['a delegated /65', eve({ ipv6: { 'delegated-prefix': '2001:db8::/65' } }), /32 to 64 bits/],
  ['a quote in an interface name', { interface: [{ name: 'a" drop' }] }, /pattern/],
  [
    'a next hop of the other family',
    { 'address-segment': [{ name: 's', prefix: '10.0.0.0/8', 'next-hop': '2001:db8::1' }] },
    /different families/,
  ],
  [
    'guarantees of more than everything',
    {
      'qos-profile': [
        {
          name: 'home-100',
          class: [1, 2].map((dscp) => ({ name: `${dscp}`, dscp, bandwidth: 60 })),
        },
      ],
    },
    /more than 100 percent/,
  ],
])('refuses %s', (_, tables, message) => {
  expect(() => validate(tables)).toThrow(message);
});

it('checks as little for one more user among 2,000 as among 50', () => {
  const user = (n: number) => ({
    ...BOB,
    id: `${n}`,
    ipv4: { address: `10.0.${n >> 8}.${n & 255}`, gateway: '10.9.0.1' },
    ipv6: undefined,
  });
  const [few, many] = [50, 2000].map((length) => {
    const validator = new Validator(schema);
    const valid = validator.validateChange(
      undefined,
      tree({ ...EXAMPLE, user: Array.from({ length }, (_, n) => user(n)) }),
    );
    const before = validator.evaluations;
    validator.validateChange(
      valid,
      applyEdits(valid.root, [
        { operation: 'merge', path: [], content: tree({ user: [user(length)] }) },
      ]),
    );
    return validator.evaluations - before;
  });
  expect(few).toBeGreaterThan(0);
  expect(many).toBe(few);
});
