// From yangway-bgp to FRR's commands. Only numbers and addresses go into them.
import { timersOf } from '../bfd/timers.js';
import { timerSettings } from '../system/frr/bfd-timers.js';
import {
  flag,
  inBfdd,
  literal,
  type Lookup,
  option,
  type Setting,
  type Stanza,
} from '../system/frr/stanza.js';
import { familyOf } from '../system/linux/addresses.js';
import type { NeighborConfig } from './model.js';

export const SHOW_NEIGHBORS = 'show bgp neighbors';

const KEEPALIVES_PER_HOLD_TIME = 3;

const routerOf = (as: number) => `router bgp ${as}`;
/** Matches up to the start of a line of the instance. */
const within = (as: number) => `^${routerOf(as)}\\n(?:[ !].*\\n)*?`;
const profileNameOf = ({ address }: NeighborConfig) => `yangway-${address}`;
const profileOf = (config: NeighborConfig) => `profile ${profileNameOf(config)}`;

/** Any table names the AS of its instance, even without neighbours, and this one is small. */
const instanceLookups = (as: number): Lookup[] => [
  { command: 'show bgp vrfs', at: ['vrfs', 'default'] },
  { command: 'show bgp ipv4 multicast', at: [], where: { localAS: as } },
];

export const instanceStanza = (as: number): Stanza => ({
  title: `AS ${as}`,
  lookups: instanceLookups(as),
  pattern: `^${routerOf(as)}$`,
  enter: [routerOf(as)],
  settings: [],
  remove: [`no ${routerOf(as)}`],
  isHolder: true,
});

export const routerIdStanza = (as: number, id: string): Stanza => ({
  title: 'A router ID',
  // JSON does not tell one that was configured from one that bgpd chose.
  pattern: `${within(as)} bgp router-id `,
  enter: [routerOf(as)],
  settings: [[`bgp router-id ${id}`]],
  remove: [routerOf(as), 'no bgp router-id'],
});

export function neighborStanza(as: number, config: NeighborConfig): Stanza {
  const { address, 'hold-time': holdTime } = config;
  const neighbor = `neighbor ${address}`;
  const bfd: Setting = [`${neighbor} bfd ${profileOf(config)}`, `no ${neighbor} bfd`];
  const ipv6: Setting[] = [
    ['address-family ipv6 unicast'],
    [`${neighbor} activate`],
    ['exit-address-family'],
  ];
  return {
    title: `The neighbour ${address}`,
    lookups: [...instanceLookups(as), { command: SHOW_NEIGHBORS, at: [address] }],
    pattern: `${within(as)} ${literal(neighbor)} `,
    enter: [routerOf(as)],
    settings: [
      [`${neighbor} remote-as ${config['peer-as']}`],
      ...flag(`${neighbor} shutdown`, !config.enabled),
      ...flag(`${neighbor} passive`, config.passive),
      ...option(`${neighbor} update-source`, config['local-address']),
      ...option(`${neighbor} ebgp-multihop`, config['multihop-ttl']),
      [`${neighbor} timers ${Math.floor(holdTime / KEEPALIVES_PER_HOLD_TIME)} ${holdTime}`],
      [`${neighbor} timers connect ${config['connect-retry-interval']}`],
      ...(config.bfd.enabled ? [bfd] : []),
      ...(familyOf(address) === 'ipv6' ? ipv6 : []),
    ],
    remove: [routerOf(as), `no ${neighbor}`],
  };
}

/** For bfdd: bgpd asks it for the session, and names the timers only by this profile. */
export const profileStanza = (config: NeighborConfig): Stanza => ({
  title: `The BFD ${profileOf(config)}`,
  lookups: inBfdd(['profile'], { name: profileNameOf(config) }),
  pattern: `^ ${literal(profileOf(config))}$`,
  enter: ['bfd', profileOf(config)],
  settings: timerSettings(timersOf(config.bfd)),
  remove: ['bfd', `no ${profileOf(config)}`],
});
