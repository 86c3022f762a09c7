import { YangError } from '../../yang/error.js';
import type { Change } from '../index.js';
import { sharePrefix } from '../system/linux/addresses.js';
import { splitPrefix } from '../system/linux/prefixes.js';
import type { Addressed, Fault } from './impossible-addresses.js';

/** The error-app-tag of a refusal that no change to another user could mend. */
export const COLLISION = 'collides-with-own-network';

/** An address or a subnet through which a plane is managed or reaches the network. */
export interface Holding {
  readonly prefix: string;
  /** The user plane's own address there, which may serve as a gateway. */
  readonly own?: string;
  readonly title: string;
}

export function collisionFinder(
  holdings: readonly Holding[],
): (user: Addressed) => Fault | undefined {
  const parsed = holdings.map((holding) => [holding, ...splitPrefix(holding.prefix)] as const);
  function find(node: string, text?: string): Fault | undefined {
    if (text === undefined || parsed.length === 0) return undefined;
    const [address, length] = splitPrefix(text);
    const [holding] =
      parsed.find(([, held, bits]) => sharePrefix(address, held, Math.min(length, bits))) ?? [];
    if (!holding || (node.endsWith('gateway') && holdings.some(({ own }) => own === text)))
      return undefined;
    return [`${text} collides with ${holding.title}.`, node];
  }
  return ({ ipv4, ipv6 }) =>
    find('ipv4/address', ipv4?.address) ??
    find('ipv4/gateway', ipv4?.gateway) ??
    find('ipv6/address', ipv6?.address) ??
    find('ipv6/gateway', ipv6?.gateway) ??
    find('ipv6/delegated-prefix', ipv6?.['delegated-prefix']);
}

export function collision(change: Pick<Change<unknown>, 'refusal'>, ...fault: Fault): Error {
  const [diagnostic] = (change.refusal(...fault) as YangError).diagnostics;
  return new YangError({ ...diagnostic, appTag: COLLISION });
}

export function checkCollisions(
  changes: readonly Change<Addressed>[],
  holdings: readonly Holding[],
): void {
  const faultOf = collisionFinder(holdings);
  for (const change of changes) {
    const fault = change.after && faultOf(change.after);
    if (fault) throw collision(change, ...fault);
  }
}
