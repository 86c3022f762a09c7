// From what bfdd shows to the terms of spec.ts.
import { MICROSECONDS_PER_MS } from '../../system/frr/bfd-timers.js';
import { groupBy } from '../../system/linux/group-by.js';
import type { ReportedSessionGroupSessions } from '../model.generated.js';
import { DIAGNOSTIC, type State } from '../packet.js';
import type { Path, SessionVariables } from '../spec.js';

export interface PeerIdentity {
  readonly multihop: boolean;
  readonly peer: string;
  readonly local?: string;
  readonly interface?: string;
  readonly vrf?: string;
  /** Only a Seamless BFD session has one. */
  readonly 'bfd-name'?: string;
}

/** An entry of `show bfd peers json`. Intervals are in milliseconds. */
export interface Peer extends PeerIdentity {
  readonly id: number;
  readonly status: 'shutdown' | 'down' | 'init' | 'up';
  readonly diagnostic: string;
  readonly 'remote-id': number;
  readonly 'remote-diagnostic': string;
  readonly 'receive-interval': number;
  readonly 'transmit-interval': number;
  readonly 'echo-transmit-interval'?: number;
  readonly 'remote-receive-interval': number;
  readonly 'remote-transmit-interval': number;
  readonly 'remote-echo-receive-interval': number;
  readonly 'remote-detect-multiplier': number;
}

/** An entry of `show bfd peers counters json`. */
export interface PeerCounters extends PeerIdentity {
  readonly 'control-packet-input': number;
  readonly 'control-packet-output': number;
  readonly 'session-down': number;
}

/** By their values on the wire. */
const DIAGNOSTICS = [
  'ok',
  'control detection time expired',
  'echo function failed',
  'neighbor signaled session down',
  'forwarding plane reset',
  'path down',
  'concatenated path down',
  'administratively down',
  'reverse concatenated path down',
];
/** RFC 5880 6.8.3. */
const SLOW_TX_MS = 1000;

const diagnosticOf = (words: string) => Math.max(DIAGNOSTICS.indexOf(words), DIAGNOSTIC.none);

/**
 * Finds the row of a path. bgpd may have a second session on it, from another local address. And
 * if bgpd asked first, the session that the two share is shown without its interface.
 */
export function rowFinder<Row extends PeerIdentity>(rows: readonly Row[]) {
  const classical = rows.filter(
    ({ vrf = 'default', 'bfd-name': name }) => vrf === 'default' && !name,
  );
  const byPeer = groupBy(classical, ({ peer }) => peer);
  return (path: Path): Row | undefined => {
    const all = byPeer.get(path.destination) ?? [];
    const hasSource = ({ local }: Row) => local === path.source;
    if (path.kind === 'multihop') return all.find((row) => row.multihop && hasSource(row));
    const on = (name?: string) => all.filter((row) => !row.multihop && row.interface === name);
    const candidates = [...on(path.interface), ...on(undefined)];
    return candidates.find(hasSource) ?? candidates[0];
  };
}

export function variablesOf(peer: Peer): SessionVariables {
  const state = peer.status === 'shutdown' ? 'adminDown' : peer.status;
  const remoteDiagnostic = diagnosticOf(peer['remote-diagnostic']);
  const slower = (...intervals: number[]) => Math.max(...intervals) * MICROSECONDS_PER_MS;
  const rxInterval = slower(peer['receive-interval'], peer['remote-transmit-interval']);
  const remoteMultiplier = peer['remote-detect-multiplier'];
  const { 'echo-transmit-interval': echoTx, 'remote-echo-receive-interval': echoRx } = peer;
  const isUp = state === 'up';
  return {
    state,
    diagnostic: state === 'adminDown' ? DIAGNOSTIC['admin-down'] : diagnosticOf(peer.diagnostic),
    localDiscriminator: peer.id,
    remoteState: remoteStateOf(state, remoteDiagnostic),
    remoteDiagnostic,
    remoteDiscriminator: peer['remote-id'],
    ...(peer['remote-id'] !== 0 && {
      remoteMultiplier,
      rxInterval,
      detectionTime: rxInterval * remoteMultiplier,
    }),
    txInterval: slower(
      peer['transmit-interval'],
      peer['remote-receive-interval'],
      isUp ? 0 : SLOW_TX_MS,
    ),
    echoInterval: isUp && echoTx && echoRx ? slower(echoTx, echoRx) : undefined,
    demandActive: false,
    remoteDemand: false,
  };
}

/** bfdd does not show it, but it follows from the state machine (RFC 5880 6.2). */
function remoteStateOf(local: State, remoteDiagnostic: number): State {
  if (local === 'up') return 'up';
  return local === 'down' && remoteDiagnostic === DIAGNOSTIC['admin-down'] ? 'adminDown' : 'down';
}

/** Leaves out what bfdd does not count. */
export const asBfddKnowsIt = (
  session: ReportedSessionGroupSessions,
): ReportedSessionGroupSessions => ({
  ...session,
  'demand-capability': false,
  'session-statistics': {
    ...session['session-statistics'],
    'receive-invalid-packet-count': undefined,
    'send-failed-packet-count': undefined,
  },
});
