import { formatRow } from '../../adapters/bng/control-plane/rows.js';
import { ACCESS_PORT } from '../../test/rig/bng.js';

export const INTERFACES = [{ name: ACCESS_PORT, 'bas-enable': true }];
export const PROFILES = [{ name: 'standard', cir: 20_000, pir: 100_000 }];

const hex = (value: number, digits: number) => value.toString(16).padStart(digits, '0');

/** The RFC 7951 entry of user `n`, whose address is the nth of 100.64.0.0/10. */
export function userOf(n: number, isDualStack = false) {
  const [high, low] = [hex(0x1000 + (n >> 8), 4), hex(n & 255, 2)];
  const ipv6 = {
    address: `2001:db8:0:1::${high}:1${low}`,
    'delegated-prefix': `2001:db8:${high}:${low}00::/56`,
  };
  return {
    id: `user-${n}`,
    interface: ACCESS_PORT,
    'mac-address': `02:00${hex(n, 8).replace(/../g, ':$&')}`,
    ipv4: {
      address: `100.${64 + (n >> 16)}.${(n >> 8) & 255}.${n & 255}`,
      gateway: '100.127.255.254',
    },
    ...(isDualStack && { ipv6 }),
    qos: { profile: 'standard' },
  };
}

export const range = (from: number, to: number) =>
  Array.from({ length: to - from }, (_, at) => from + at);

export const inControlPlane = (xml: string) =>
  `<control-plane xmlns="urn:yangway:bng-control-plane">${xml}</control-plane>`;

/** A subscriber has the nodes of a user. */
export const subscribersXml = (users: readonly object[]) =>
  inControlPlane(
    users.map((user) => `<subscriber>${formatRow('user', user)}</subscriber>`).join(''),
  );

export const removalXml = (id: string) =>
  inControlPlane(`<subscriber nc:operation="delete"><id>${id}</id></subscriber>`);
