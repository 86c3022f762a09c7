import { familyOf, isLinkLocal, isUnicast } from '../system/linux/addresses.js';
import type { SessionSpec, Timers } from './spec.js';

const SHORTEST_INTERVAL = 1000;

/** Why a session could never work, as a sentence. */
export function sessionFault(spec: SessionSpec): string | undefined {
  const { kind, source, destination } = spec.path;
  for (const address of [destination, source, spec.echoSource]) {
    if (address === undefined) continue;
    if (address.includes('%')) {
      return `Write ${address} without a zone: a single-hop session's interface gives it.`;
    }
    const fault = endFault(address, destination);
    if (fault) return fault;
    if (kind === 'multihop' && isLinkLocal(address)) {
      return `${address} is link-local, and needs a single-hop session.`;
    }
  }
  if (source === destination) return `A session cannot run from ${source} to itself.`;
  return timersFault(spec);
}

/** Why an address cannot be an end of a path to `destination`, which may be that address. */
export function endFault(address: string, destination: string): string | undefined {
  if (!isUnicast(address)) return `${address} is not a unicast address.`;
  if (familyOf(address) === familyOf(destination)) return undefined;
  return `${address} and ${destination} are of different address families.`;
}

export function timersFault({ desiredMinTx, requiredMinRx }: Timers): string | undefined {
  const shortest = Math.min(desiredMinTx, requiredMinRx);
  if (shortest >= SHORTEST_INTERVAL) return undefined;
  return `Intervals are in microseconds, and the shortest is ${SHORTEST_INTERVAL}, not ${shortest}.`;
}
