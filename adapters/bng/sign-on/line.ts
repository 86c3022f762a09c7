import { decodeOptions, SHORT, textOf, valueOf } from './options.js';

/** What an access node says of the line on which a subscriber is. */
export interface Line {
  readonly circuitId?: string;
  readonly remoteId?: string;
}

/** The most that a RADIUS vendor attribute holds. */
const LONGEST_ID = 247;

const idOf = (bytes?: Buffer) =>
  bytes?.length ? textOf(bytes.subarray(0, LONGEST_ID)) : undefined;

export const lineOf = (circuit?: Buffer, remote?: Buffer): Line => ({
  circuitId: idOf(circuit),
  remoteId: idOf(remote),
});

/** The sub-options of RFC 3046 3, which PPPoE's vendor tag has too. */
export function decodeLine(bytes?: Buffer): Line {
  const options = bytes ? decodeOptions(SHORT, bytes) : [];
  return lineOf(valueOf(options, 1), valueOf(options, 2));
}

/** The enterprise number under which lines are named in PPPoE and RADIUS. */
export const BROADBAND_FORUM = 3561;
