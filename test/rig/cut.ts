import type { Namespace } from './namespace.js';

/** Silently drops all that enters or leaves a link, which stays up. Returns what mends it. */
export async function cut(namespace: Namespace, link: string): Promise<() => Promise<unknown>> {
  const chain = (hook: string) =>
    `chain ${hook}_all { type filter hook ${hook} device "${link}" priority 0; policy drop; }`;
  await namespace.nft(`table netdev cut {\n${chain('ingress')}\n${chain('egress')}\n}`);
  return () => namespace.nft('delete table netdev cut');
}
