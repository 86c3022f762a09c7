import { expect, it } from 'vitest';
import { closestName } from '../../yang/suggest.js';

const NAMES = ['name', 'enabled', 'description', 'mtu', 'ethernetCsmacd', 'ip', 'ipv4', 'ipv6'];

it.each([
  ['enable', 'enabled'],
  ['nmae', 'name'],
  ['MTU', 'mtu'],
  ['discriptoin', 'description'],
  ['ethernet', 'ethernetCsmacd'],
  ['desc', 'description'],
  ['ipv66', 'ipv6'],
])('takes %s for %s', (name, meant) => {
  expect(closestName(name, NAMES)).toBe(meant);
});

it.each(['', 'x', 'speed', 'name', 'n'.repeat(1_000_000)].map((name) => [name.slice(0, 9), name]))(
  'has nothing to offer for "%s"',
  (_, name) => {
    expect(closestName(name, NAMES)).toBeUndefined();
  },
);
