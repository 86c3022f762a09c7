import { SocketAddress } from 'node:net';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  formatIp,
  formatMac,
  parseIp,
  parseMac,
  sharePrefix,
} from '../../../../adapters/system/linux/addresses.js';

it.each([
  ['2001:0db8::0001', '2001:db8::1'],
  ['2001:db8:0:1:1:1:1:1', '2001:db8:0:1:1:1:1:1'],
  ['2001:0:0:1:0:0:0:1', '2001:0:0:1::1'],
  ['2001:DB8:0:0:1:0:0:1', '2001:db8::1:0:0:1'],
  ['0:0:0:0:0:0:0:0', '::'],
  ['64:ff9b::192.0.2.33', '64:ff9b::c000:221'],
  ['192.0.2.1', '192.0.2.1'],
])('writes %s as RFC 5952 section 4 says', (text, canonical) => {
  expect(formatIp(parseIp(text))).toBe(canonical);
});

it('reads any IPv6 address as the C library does', () => {
  const normal = (address: string) => new SocketAddress({ address, family: 'ipv6' }).address;
  fc.assert(
    fc.property(fc.ipV6(), (text) => normal(formatIp(parseIp(text))) === normal(text)),
    { seed: 1, numRuns: 500 },
  );
});

it.each(['', '192.0.2', 'fe80::1%eth0', '1::2::3'])('refuses "%s"', (text) => {
  expect(() => parseIp(text)).toThrow('is not an IP address');
});

it.each([
  ['192.0.2.1', '192.0.2.127', 25, true],
  ['192.0.2.1', '192.0.2.128', 25, false],
  ['192.0.2.1', '10.0.0.1', 0, true],
  ['192.0.2.1', '::1', 0, false],
])('compares %s and %s over %i bits', (a, b, length, same) => {
  expect(sharePrefix(parseIp(a), parseIp(b), length)).toBe(same);
});

it('writes link-layer addresses in lower case', () => {
  expect(formatMac(parseMac('00:E0:FC:01:00:0A'))).toBe('00:e0:fc:01:00:0a');
});
