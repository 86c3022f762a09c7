import type { Setting } from './stanza.js';

export const MICROSECONDS_PER_MS = 1000;
const [SHORTEST_MS, LONGEST_MS] = [10, 60_000];

/** Intervals are in microseconds. */
interface Timers {
  readonly multiplier: number;
  readonly desiredMinTx: number;
  readonly requiredMinRx: number;
}

/** Why bfdd cannot keep these timers, or the `others`, as a sentence. */
export function bfddTimersFault(
  { multiplier, desiredMinTx, requiredMinRx }: Timers,
  ...others: (number | undefined)[]
): string | undefined {
  if (multiplier < 2) return "FRR's bfdd needs a local-multiplier of 2 or more.";
  for (const interval of [desiredMinTx, requiredMinRx, ...others]) {
    if (interval === undefined) continue;
    const ms = interval / MICROSECONDS_PER_MS;
    if (Number.isInteger(ms) && ms >= SHORTEST_MS && ms <= LONGEST_MS) continue;
    return `FRR's bfdd takes whole milliseconds from ${SHORTEST_MS} to ${LONGEST_MS}, not ${interval} microseconds.`;
  }
  return undefined;
}

/** Of a peer or a profile. */
export const timerSettings = ({ multiplier, desiredMinTx, requiredMinRx }: Timers): Setting[] => [
  [`detect-multiplier ${multiplier}`],
  [`transmit-interval ${desiredMinTx / MICROSECONDS_PER_MS}`],
  [`receive-interval ${requiredMinRx / MICROSECONDS_PER_MS}`],
];
