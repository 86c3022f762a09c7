import { familyOf, isLinkLocal, isUnicast } from '../linux/addresses.js';
import type { SessionSpec, Timers } from './spec.js';

const SHORTEST_INTERVAL = 1000;

/** Why a session could never work, as a sentence. */
export function faultOf(spec: SessionSpec): string | undefined {
  const { kind, source, destination } = spec.path;
  for (const address of [destination, source, spec.echoSource]) {
    if (address === undefined) continue;
    if (address.includes('%')) {
      return `Write ${address} without a zone: a single-hop session's interface gives it.`;
    }
    if (!isUnicast(address)) return `${address} is not a unicast address.`;
    if (familyOf(address) !== familyOf(destination)) {
      return `${address} and ${destination} are of different address families.`;
    }
    if (kind === 'multihop' && isLinkLocal(address)) {
      return `${address} is link-local, and needs a single-hop session.`;
    }
  }
  if (source === destination) return `A session cannot run from ${source} to itself.`;
  return timersFault(spec);
}

export function timersFault({ desiredMinTx, requiredMinRx }: Timers): string | undefined {
  const shortest = Math.min(desiredMinTx, requiredMinRx);
  if (shortest >= SHORTEST_INTERVAL) return undefined;
  return `Intervals are in microseconds, and the shortest is ${SHORTEST_INTERVAL}, not ${shortest}.`;
}
