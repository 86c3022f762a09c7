// Sessions as RADIUS attributes, and what a server's attributes grant.
import { formatIp, parseIp } from '../../../system/linux/addresses.js';
import { addressIn, prefixAround, splitPrefix } from '../../../system/linux/prefixes.js';
import { type Kind, KINDS } from '../addresses/pool.js';
import { BROADBAND_FORUM } from '../line.js';
import { insist } from '../malformed.js';
import type { TerminateCause } from '../model.js';
import {
  bytesOf,
  type Option,
  present,
  sized,
  textOf,
  u32,
  valueOf,
  valuesOf,
} from '../options.js';
import { type Grant, lineNameOf, type SessionRecord, totalsOf } from '../sessions/record.js';
import {
  ATTRIBUTE,
  integerOf,
  LONGEST_VALUE,
  vendorAttribute,
  vendorAttributes,
} from './packet.js';

export type Credentials =
  | { readonly password: Buffer }
  | { readonly id: number; readonly challenge: Buffer; readonly response: Buffer };

export interface Nas {
  readonly identifier: string;
  readonly address?: string;
}

/** Its rates are in bit/s, and every server's dictionary has them. */
export const WISPR = { vendor: 14122, maxUp: 7, maxDown: 8 };
export const STATUS_TYPE = { start: 1, stop: 2, interim: 3 };

const [FRAMED, PPP, ETHERNET] = [2, 1, 15];
const AUTHENTIC = { radius: 1, local: 2 };
const LONGEST_PASSWORD = 128;
/** So that an accounting packet can always hold them. */
const MOST_CLASSES = 8;
const RATES = { least: 16, most: 100_000_000 };

const CAUSE: Record<TerminateCause, number> = {
  'user-request': 1,
  'lost-carrier': 2,
  'lost-service': 3,
  'idle-timeout': 4,
  'session-timeout': 5,
  'admin-reset': 6,
  'nas-error': 9,
  'user-error': 17,
};

export const ADDRESS_ATTRIBUTE: Record<Kind, number> = {
  'ipv4-address': ATTRIBUTE.framedIpAddress,
  'ipv6-address': ATTRIBUTE.framedIpv6Address,
  'link-prefix': ATTRIBUTE.framedIpv6Prefix,
  'delegated-prefix': ATTRIBUTE.delegatedIpv6Prefix,
};

const POOL_ATTRIBUTE: Record<Kind, number> = {
  'ipv4-address': ATTRIBUTE.framedPool,
  'ipv6-address': ATTRIBUTE.statefulIpv6AddressPool,
  'link-prefix': ATTRIBUTE.framedIpv6Pool,
  'delegated-prefix': ATTRIBUTE.delegatedIpv6PrefixPool,
};

const text = (value: string) => Buffer.from(value).subarray(0, LONGEST_VALUE);

/** Those by which a server knows a session, and may name it in a request of its own. */
export function identityOf(record: SessionRecord): Option[] {
  const { username, host, line } = record;
  const [outer = 0, inner = 0] = host.tags.map(({ id }) => id);
  const ofLine = present(
    [1, line.circuitId === undefined ? undefined : bytesOf(line.circuitId)],
    [2, line.remoteId === undefined ? undefined : bytesOf(line.remoteId)],
  );
  return [
    ...present([
      ATTRIBUTE.userName,
      username ? bytesOf(username).subarray(0, LONGEST_VALUE) : undefined,
    ]),
    [ATTRIBUTE.acctSessionId, text(record.id)],
    [ATTRIBUTE.callingStationId, text(record.mac)],
    [ATTRIBUTE.calledStationId, text(record.group)],
    [ATTRIBUTE.nasPortId, text(lineNameOf(record))],
    [ATTRIBUTE.nasPort, u32((outer << 12) | inner)],
    [ATTRIBUTE.nasPortType, u32(ETHERNET)],
    ...ofLine.map((option) => vendorAttribute(BROADBAND_FORUM, option)),
  ];
}

const serviceOf = ({ access }: SessionRecord, { identifier, address }: Nas) =>
  present(
    [ATTRIBUTE.nasIdentifier, text(identifier)],
    [ATTRIBUTE.nasIpAddress, address === undefined ? undefined : parseIp(address)],
    [ATTRIBUTE.serviceType, u32(FRAMED)],
    [ATTRIBUTE.framedProtocol, access === 'pppoe' ? u32(PPP) : undefined],
  );

export function accessRequestOf(
  record: SessionRecord,
  nas: Nas,
  credentials: Credentials,
): Option[] {
  const proof: Option[] =
    'password' in credentials
      ? [[ATTRIBUTE.userPassword, credentials.password.subarray(0, LONGEST_PASSWORD)]]
      : [
          [
            ATTRIBUTE.chapPassword,
            Buffer.concat([Buffer.of(credentials.id), credentials.response]),
          ],
          [ATTRIBUTE.chapChallenge, credentials.challenge],
        ];
  return [...identityOf(record), ...proof, ...serviceOf(record, nas)];
}

export interface AccountingEvent {
  readonly type: keyof typeof STATUS_TYPE;
  /** By the sessions' clock. */
  readonly at: number;
  readonly now: number;
  readonly date: number;
}

export function accountingRequestOf(
  record: SessionRecord,
  nas: Nas,
  event: AccountingEvent,
): Option[] {
  const { type, at, now, date } = event;
  const seconds = (milliseconds: number) => u32(Math.max(0, milliseconds / 1000));
  const attributes: Option[] = [
    [ATTRIBUTE.acctStatusType, u32(STATUS_TYPE[type])],
    ...identityOf(record),
    ...serviceOf(record, nas),
    [ATTRIBUTE.acctAuthentic, u32(AUTHENTIC[record.accounted ?? 'local'])],
    [ATTRIBUTE.eventTimestamp, seconds(date - (now - at))],
    [ATTRIBUTE.acctDelayTime, seconds(now - at)],
    ...(record.grant.classes ?? []).map((each): Option => [
      ATTRIBUTE.class,
      Buffer.from(each, 'base64'),
    ]),
  ];
  for (const kind of KINDS) {
    const prefix = record.leases[kind]?.prefix;
    if (prefix !== undefined)
      attributes.push([ADDRESS_ATTRIBUTE[kind], encodeAddress(kind, prefix)]);
  }
  if (type === 'start') return attributes;

  const [inputPackets, inputOctets, outputPackets, outputOctets] = totalsOf(record);
  const word = (count: bigint) => u32(Number(BigInt.asUintN(32, count)));
  return attributes.concat(
    present(
      [ATTRIBUTE.acctSessionTime, seconds(at - (record.startedAt ?? at))],
      [ATTRIBUTE.acctInputPackets, word(inputPackets)],
      [ATTRIBUTE.acctInputOctets, word(inputOctets)],
      [ATTRIBUTE.acctInputGigawords, word(inputOctets >> 32n)],
      [ATTRIBUTE.acctOutputPackets, word(outputPackets)],
      [ATTRIBUTE.acctOutputOctets, word(outputOctets)],
      [ATTRIBUTE.acctOutputGigawords, word(outputOctets >> 32n)],
      [
        ATTRIBUTE.acctTerminateCause,
        type === 'stop' && record.end ? u32(CAUSE[record.end.cause]) : undefined,
      ],
    ),
  );
}

/** RFC 3162 2.3 for prefixes. */
function encodeAddress(kind: Kind, prefix: string): Buffer {
  if (kind.endsWith('address')) return parseIp(addressIn(prefix));
  const [address, length] = splitPrefix(prefix);
  return Buffer.concat([Buffer.of(0, length), address]);
}

/** As a prefix. */
export function addressOf(attributes: readonly Option[], kind: Kind): string | undefined {
  const type = ADDRESS_ATTRIBUTE[kind];
  if (kind.endsWith('address')) {
    const value = sized(attributes, type, kind === 'ipv4-address' ? 4 : 16);
    // RFC 2865 5.8: these two leave the choice to the user or to the NAS.
    const isOpen = value?.length === 4 && value.readUInt32BE() >= 0xffff_fffe;
    return value && !isOpen ? `${formatIp(value)}/${8 * value.length}` : undefined;
  }
  const value = valueOf(attributes, type);
  if (!value) return undefined;
  insist(value.length >= 2 && value.length <= 18 && value.readUInt8(1) <= 128, 'a prefix is wrong');
  return prefixAround(formatIp(Buffer.concat([value.subarray(2)], 16)), value.readUInt8(1));
}

/** It has only the members that the attributes speak of. */
export function grantIn(attributes: readonly Option[]): Grant {
  const byKind = (find: (kind: Kind) => string | undefined) =>
    withoutUndefined(Object.fromEntries(KINDS.map((kind) => [kind, find(kind)])));
  const poolOf = (kind: Kind) => {
    const name = valueOf(attributes, POOL_ATTRIBUTE[kind]);
    return name && textOf(name);
  };
  const mask = integerOf(attributes, ATTRIBUTE.framedIpNetmask);
  const classes = valuesOf(attributes, ATTRIBUTE.class).slice(0, MOST_CLASSES);
  return {
    ...withoutUndefined({
      fixed: byKind((kind) => addressOf(attributes, kind)),
      pools: byKind(poolOf),
      maskLength: mask ? Math.clz32(~mask) : undefined,
      sessionTimeout: integerOf(attributes, ATTRIBUTE.sessionTimeout) || undefined,
      idleTimeout: integerOf(attributes, ATTRIBUTE.idleTimeout) || undefined,
      interimInterval: integerOf(attributes, ATTRIBUTE.acctInterimInterval) || undefined,
      classes: classes.length > 0 ? classes.map((each) => each.toString('base64')) : undefined,
    }),
    ...ratesIn(attributes),
  };
}

/** A Filter-Id names a rate plan, or is DOWN/UP in kbit/s. A plan replaces all earlier rates. */
function ratesIn(attributes: readonly Option[]): Grant {
  const rate = (kbps: number) => {
    insist(kbps <= RATES.most, 'a rate is above 100 Gbit/s');
    return kbps && Math.max(Math.ceil(kbps), RATES.least);
  };
  const filter = valueOf(attributes, ATTRIBUTE.filterId);
  const name = filter && textOf(filter);
  const [, down, up] = /^(\d+)\/(\d+)$/.exec(name ?? '') ?? [];
  const named =
    name === undefined ? {} : { ratePlan: name, upstream: undefined, downstream: undefined };
  const wispr = vendorAttributes(attributes, WISPR.vendor);
  const [upstream, downstream] = [WISPR.maxUp, WISPR.maxDown].map((type) => {
    const bits = integerOf(wispr, type);
    return bits && rate(bits / 1000);
  });
  return {
    ...(down && up ? { downstream: rate(Number(down)), upstream: rate(Number(up)) } : named),
    ...withoutUndefined({ upstream, downstream }),
  };
}

/** Undefined if nothing is left. */
function withoutUndefined<Members extends object>(members: Members): Members | undefined {
  const entries = Object.entries(members).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? (Object.fromEntries(entries) as Members) : undefined;
}
