import { isIP } from 'node:net';
import type { Changes, Configuration, Configured } from '../../index.js';
import { isUnicast } from '../../system/linux/addresses.js';
import { addressIn, lengthOf } from '../../system/linux/prefixes.js';
import { USER_PLANE } from '../control-plane/model.js';
import { INTERFACE, SEGMENT } from '../user-plane/model.js';
import { AddressBook, whyUnfit } from './addresses/address-book.js';
import { KINDS, Pool } from './addresses/pool.js';
import { addressAt, contains, overlap, rangeOf } from './addresses/ranges.js';
import { GROUP, POOL, type PoolConfig, USER, type WideModel } from './model.js';
import { LOCAL } from './spec.js';

const REMOTE_INTERFACE = `${USER_PLANE}/interface` as const;
/** Searching a full one takes too long beyond this. */
const LARGEST_SEGMENT_BITS = 16;
const SMALLEST_IPV4_POOL = 30;

/** The rules that XPath cannot state. */
export function checkSignOn(changes: Changes<WideModel>): void {
  const { after } = changes;
  checkUsers(changes);
  if (
    ([POOL, GROUP, USER_PLANE, SEGMENT, INTERFACE] as const).every(
      (path) => changes.of(path).length === 0,
    )
  )
    return;

  const pools = [...after.all(POOL)];
  if (pools.length > 0) {
    const planes = Array.from(after.all(USER_PLANE), ({ value }) => value);
    const segments = [
      ...planes.flatMap((plane) => plane['address-segment'] ?? []),
      ...Array.from(after.all(SEGMENT), ({ value }) => value),
    ];
    const others = [
      ...segments.map(({ name, prefix }) => ({ title: `the address segment ${name}`, prefix })),
      ...planes.flatMap(({ name, connection: { address } }) =>
        isPlainIp(address)
          ? { title: `the address of the user plane ${name}`, prefix: address }
          : [],
      ),
    ];
    for (const pool of pools) {
      checkPool(pool);
      const { name, prefix } = pool.value;
      const other = others.find((each) => overlap(rangeOf(each.prefix), rangeOf(prefix)));
      if (other) throw pool.refusal(`The pool overlaps ${other.title}.`, 'prefix');
      others.push({ title: `the pool ${name}`, prefix });
    }
  }
  checkGroups(after);
}

/** All of them only if a pool or a user plane has changed. */
function checkUsers(changes: Changes<WideModel>): void {
  const { after } = changes;
  const changed = changes
    .of(USER)
    .flatMap(({ keys, after: user }) => (user ? [...after.all(USER, ...keys)] : []));
  const users =
    changes.of(POOL).length + changes.of(USER_PLANE).length > 0 ? [...after.all(USER)] : changed;
  if (users.length === 0) return;
  const book = new AddressBook();
  book.setPools(Array.from(after.all(POOL), ({ value }) => value));
  const planes = Array.from(after.all(USER_PLANE), ({ value }) => value.connection.address).filter(
    isPlainIp,
  );
  for (const user of users) {
    for (const kind of KINDS) {
      const given = user.value[kind];
      if (given === undefined) continue;
      const prefix = `${addressIn(given)}/${lengthOf(given)}`;
      const plane = planes.find((address) => overlap(rangeOf(address), rangeOf(prefix)));
      const fault =
        whyUnfit(kind, prefix) ??
        book.whyWithheld(prefix) ??
        (plane && `${plane} is a user plane's.`);
      if (fault) throw user.refusal(fault, kind);
    }
  }
}

const isPlainIp = (host: string) => isIP(host) !== 0 && !host.includes('%');

function checkPool(pool: Configured<PoolConfig>): void {
  const { value } = pool;
  const { kind, length, segmentLength, range } = new Pool(value);
  const own = lengthOf(value.prefix);
  const unfit = [range.first, range.last]
    .map((at) => whyUnfit(kind, `${addressAt(at)}/${length}`))
    .find(Boolean);
  if (unfit) throw pool.refusal(unfit, 'prefix');
  const longest = kind === 'ipv4-address' ? SMALLEST_IPV4_POOL : length;
  if (own > longest)
    throw pool.refusal(
      `The pool is too small: its prefix can have ${longest} bits at most.`,
      'prefix',
    );
  const shortest = Math.max(own, length - LARGEST_SEGMENT_BITS);
  if (segmentLength < shortest || segmentLength > length) {
    throw pool.refusal(
      `A segment of this pool has ${shortest} to ${length} bits.`,
      'segment-length',
    );
  }
  const gateway = value.gateway === undefined ? undefined : rangeOf(value.gateway);
  if (gateway && !contains({ first: range.first + 1n, last: range.last - 1n }, gateway)) {
    throw pool.refusal(`The gateway is no host's address in ${value.prefix}.`, 'gateway');
  }
}

function checkGroups(configuration: Configuration<WideModel>): void {
  const owners = new Map<string, string>();
  for (const group of configuration.all(GROUP)) {
    const { value } = group;
    const server = value['dns-server']?.find((address) => !isUnicast(address));
    if (server) throw group.refusal(`${server} cannot be a DNS server.`);
    if (/^[0:]+$/.test(value['gateway-mac'] ?? ''))
      throw group.refusal('This is no MAC address.', 'gateway-mac');
    for (const [place, node] of [
      [value, 'interface'],
      [value.standby, 'standby/interface'],
    ] as const) {
      if (!place) continue;
      const key = `${place.interface} ${place['user-plane'] ?? LOCAL}`;
      if (owners.has(key))
        throw group.refusal(`The group ${owners.get(key)} has this interface.`, node);
      owners.set(key, value.name);
      const { 'user-plane': plane, interface: name } = place;
      const port =
        plane === undefined
          ? configuration.get(INTERFACE, name)
          : configuration.get(REMOTE_INTERFACE, plane, name);
      if (port?.['ppp-only'] && value['access-type'].includes('ipoe')) {
        throw group.refusal(
          "The interface takes only PPP, so the group's access-type must be pppoe.",
          node,
        );
      }
    }
  }
}
