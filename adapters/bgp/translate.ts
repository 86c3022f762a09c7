// From yangway-bgp to FRR's commands. Only numbers and addresses go into them.
import { timersOf } from '../bfd/timers.js';
import { timerSettings } from '../system/frr/bfd-timers.js';
import { flag, literal, option, type Setting, type Stanza } from '../system/frr/stanza.js';
import { familyOf } from '../system/linux/addresses.js';
import type { NeighborConfig } from './model.js';

export const SHOW_NEIGHBORS = 'show bgp neighbors';

const KEEPALIVES_PER_HOLD_TIME = 3;

const routerOf = (as: number) => `router bgp ${as}`;
const profileOf = ({ address }: NeighborConfig) => `profile yangway-${address}`;

export const instanceStanza = (as: number): Stanza => ({
  title: `AS ${as}`,
  pattern: `^${routerOf(as)}$`,
  enter: [routerOf(as)],
  settings: [],
  remove: [`no ${routerOf(as)}`],
  isHolder: true,
});

export const routerIdStanza = (as: number, id: string): Stanza => ({
  title: 'A router ID',
  // JSON does not tell one that was configured from one that bgpd chose.
  pattern: `^${routerOf(as)}\\n(?:[ !].*\\n)*? bgp router-id `,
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
    pattern: instanceStanza(as).pattern,
    listing: { command: SHOW_NEIGHBORS, member: address },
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
  pattern: `^ ${literal(profileOf(config))}$`,
  enter: ['bfd', profileOf(config)],
  settings: timerSettings(timersOf(config.bfd)),
  remove: ['bfd', `no ${profileOf(config)}`],
});
