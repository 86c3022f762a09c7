import type { LastError } from './model.js';

/** What `show bgp neighbors json` says of a neighbour's last reset. */
export interface Reset {
  readonly lastResetTimerMsecs?: number;
  /** A PEER_DOWN_ number of bgpd. Releases reword `lastResetDueTo`, and keep these. */
  readonly lastResetCode?: number;
  readonly lastResetDueTo?: string;
  /** Four hexadecimal digits. */
  readonly lastErrorCodeSubcode?: string;
  readonly lastNotificationReason?: string;
}

const RESET = { notificationReceived: 13, bfdDown: 24 };
const CEASE = 6;

/** The resets for which bgpd sends a Cease and shows no subcode (RFC 4486 3, RFC 9384 3). */
const CEASES = new Map<number | undefined, readonly [subcode: number, name: string]>([
  [11, [2, 'Administrative Shutdown']],
  [12, [4, 'Administrative Reset']],
  [RESET.bfdDown, [10, 'BFD Down']],
  [40, [3, 'Peer De-configured']],
  [41, [5, 'Connection Rejected']],
  [42, [6, 'Other Configuration Change']],
  [43, [7, 'Connection Collision Resolution']],
  [44, [8, 'Out of Resources']],
]);

export function lastErrorOf(reset: Reset): LastError {
  const time = new Date(Date.now() - (reset.lastResetTimerMsecs ?? 0)).toISOString();
  const cause = causeOf(reset);
  // RFC 9384 4: the reason is the same where no NOTIFICATION could be sent.
  const cease = CEASES.get(cause);
  if (cease) {
    return { time, code: CEASE, subcode: cease[0], origin: 'local', reason: `Cease/${cease[1]}` };
  }
  if (!reset.lastErrorCodeSubcode) return { time, reason: reset.lastResetDueTo };
  const [code, subcode] = Buffer.from(reset.lastErrorCodeSubcode, 'hex');
  const origin = cause === RESET.notificationReceived ? 'remote' : 'local';
  return { time, code, subcode, origin, reason: reset.lastNotificationReason };
}

/** The words count only where there is no number. */
function causeOf({ lastResetCode, lastResetDueTo = '' }: Reset): number | undefined {
  if (lastResetCode !== undefined) return lastResetCode;
  if (lastResetDueTo.startsWith('BFD down')) return RESET.bfdDown;
  return lastResetDueTo.endsWith('received') ? RESET.notificationReceived : undefined;
}
