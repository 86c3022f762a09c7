import fc from 'fast-check';
import { expect, it } from 'vitest';
import { AddressPlan } from '../../../adapters/bng/address-plan.js';
import { formatIp } from '../../../adapters/system/linux/addresses.js';

const v4 = (address: string, gateway = '10.0.0.1', more = {}) => ({
  ipv4: { address, gateway, 'mask-length': 24, vrf: 'default', ...more },
});
const v6 = (members: object) => ({
  ipv6: { gateway: 'fe80::1', 'prefix-length': 128, vrf: 'default', ...members },
});
const pd = (prefix: string, more = {}) => v6({ 'delegated-prefix': prefix, ...more });

const committed = new WeakMap<AddressPlan, Record<string, object | undefined>>();

/** Returns the node at fault, if any. */
function commit(plan: AddressPlan, users: Record<string, object | undefined>) {
  const refusal = (_: string, node: string) => new Error(node);
  const changes = Object.entries(users).map(([id, after]) => ({
    before: committed.get(plan)?.[id],
    after,
    refusal,
  })) as never;
  try {
    plan.check(changes);
  } catch (thrown) {
    return (thrown as Error).message;
  }
  plan.apply(changes);
  committed.set(plan, { ...committed.get(plan), ...users });
  return undefined;
}

it.each([
  ['a gateway outside the subnet', v4('10.0.1.3'), 'ipv4/gateway'],
  ['any gateway for a /32', v4('10.0.1.3', '10.0.0.1', { 'mask-length': 32 }), undefined],
  ["another user's gateway as the address", v4('10.0.0.1', '10.0.0.9'), 'ipv4/address'],
  ["another user's address as the gateway", v4('10.0.0.3', '10.0.0.2'), 'ipv4/gateway'],
  ['the same in another VRF', v4('10.0.0.3', '10.0.0.2', { vrf: 'red' }), undefined],
  ['a multicast address', v4('224.0.0.5', '224.0.0.1'), 'ipv4/address'],
  ['a link-local address', v6({ address: 'fe80::2' }), 'ipv6/address'],
  ['a multicast prefix', pd('ff02::/48'), 'ipv6/delegated-prefix'],
  [
    'a global gateway outside the subnet',
    v6({ address: '2001:db8:2::2', gateway: '2001:db8:3::1', 'prefix-length': 64 }),
    'ipv6/gateway',
  ],
  ["an address in another's prefix", v6({ address: '2001:db8:1:1ff::1' }), 'ipv6/address'],
  ['an address in its own prefix', pd('2001:db8:2::/48', { address: '2001:db8:2::1' }), undefined],
  ["a prefix around another's address", pd('2001:db8:9::/60'), 'ipv6/delegated-prefix'],
])('judges %s', (_, user, node) => {
  const plan = new AddressPlan();
  commit(plan, {
    a: { ...v4('10.0.0.2'), ...pd('2001:db8:1:100::/56', { address: '2001:db8:9:f::1' }) },
  });
  expect(commit(plan, { b: user })).toBe(node);
});

it('lets one commit hand a prefix from one user to another', () => {
  const plan = new AddressPlan();
  commit(plan, { a: pd('2001:db8::/48') });
  expect(commit(plan, { b: pd('2001:db8::/56'), a: undefined })).toBeUndefined();
  expect(commit(plan, { a: pd('2001:db8::/48') })).toBe('ipv6/delegated-prefix');
});

it('finds exactly the overlaps that comparing every pair of ranges does', () => {
  const step = fc.tuple(
    fc.constantFrom('a', 'b', 'c', 'd'),
    fc.nat(2047),
    fc.integer({ min: 54, max: 64 }),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
      const plan = new AddressPlan();
      const ranges = new Map<string, [number, number]>();
      for (const [id, subnet, length] of steps) {
        const size = 2 ** (64 - length);
        const start = subnet - (subnet % size);
        const ip = Buffer.from(
          `20010db80000${start.toString(16).padStart(4, '0')}`.padEnd(32, '0'),
          'hex',
        );
        const overlaps = [...ranges].some(
          ([other, [from, to]]) => other !== id && from < start + size && start < to,
        );
        expect(commit(plan, { [id]: pd(`${formatIp(ip)}/${length}`) }) !== undefined).toBe(
          overlaps,
        );
        if (!overlaps) ranges.set(id, [start, start + size]);
      }
    }),
    { seed: 1 },
  );
});
