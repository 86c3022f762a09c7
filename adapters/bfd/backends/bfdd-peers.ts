// From session specs to the peers of bfdd.
import {
  bfddTimersFault,
  MICROSECONDS_PER_MS,
  timerSettings,
} from '../../system/frr/bfd-timers.js';
import { flag, inBfdd, literal, type Setting, type Stanza } from '../../system/frr/stanza.js';
import { FULL_TTL, type SessionSpec } from '../spec.js';

/** The only configured text that goes into a command: all else is a number or an address. */
const INTERFACE_NAME = /^\w[\w.@-]{0,14}$/;

/** Why bfdd cannot run a session, as a sentence. */
export function bfddFault(spec: SessionSpec): string | undefined {
  const { path } = spec;
  if (spec.authentication) return "FRR's bfdd has no authentication.";
  if (spec.demand) return "FRR's bfdd has no Demand mode.";
  if (spec.echoSource) return "FRR's bfdd chooses the source of Echo packets itself.";
  if (path.kind === 'multihop') {
    if (path.txTtl !== FULL_TTL) return "FRR's bfdd always sends with a TTL of 255.";
    if (path.rxTtl === FULL_TTL) return "FRR's bfdd needs an rx-ttl of 254 or less.";
  } else if (!INTERFACE_NAME.test(path.interface)) {
    return 'For FRR, an interface name has at most 15 letters, digits and "_.@-".';
  }
  return bfddTimersFault(spec, spec.desiredMinEchoTx, spec.requiredMinEchoRx);
}

export function peerStanza(spec: SessionSpec): Stanza {
  const { path } = spec;
  const from = path.source ? ` local-address ${path.source}` : '';
  const peer = `peer ${path.destination}`;
  const isMultihop = path.kind === 'multihop';
  const head = isMultihop
    ? `${peer} multihop${from}`
    : `${peer}${from} interface ${path.interface}`;
  // The local address is no part of a single-hop peer's identity.
  const identity = isMultihop
    ? literal(head)
    : `${literal(peer)}( local-address \\S+)? interface ${literal(path.interface)}`;
  return {
    title: `The BFD peer ${path.destination}`,
    lookups: inBfdd(['sessions', isMultihop ? 'multi-hop' : 'single-hop'], {
      'dest-addr': path.destination,
      ...(isMultihop ? { 'source-addr': path.source } : { interface: path.interface }),
      vrf: 'default',
    }),
    pattern: `^ ${identity}( vrf default)?$`,
    enter: ['bfd', head],
    settings: [
      ...timerSettings(spec),
      ...(isMultihop ? [[`minimum-ttl ${path.rxTtl}`] as const] : echoSettings(spec)),
      ...flag('passive-mode', spec.passive),
      ...flag('shutdown', spec.adminDown),
    ],
    remove: ['bfd', `no ${head}`],
  };
}

function echoSettings({ desiredMinEchoTx: tx, requiredMinEchoRx: rx }: SessionSpec): Setting[] {
  return [
    [`echo receive-interval ${rx ? rx / MICROSECONDS_PER_MS : 'disabled'}`],
    ...(tx ? [[`echo transmit-interval ${tx / MICROSECONDS_PER_MS}`] as const] : []),
    ...flag('echo-mode', Boolean(tx)),
  ];
}
