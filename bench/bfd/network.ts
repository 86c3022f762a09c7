import type { Namespace } from '../../test/rig/namespace.js';
import type { Rig } from '../../test/rig/rig.js';

export const LINK = 'eth0';
export const INTERVAL_MS = 50;
export const MULTIPLIER = 3;

/** One end of the link, with the addresses of each session. */
export interface End {
  readonly namespace: Namespace;
  readonly sessions: readonly { readonly local: string; readonly peer: string }[];
}

const macOf = (side: number) => `00:00:5e:00:53:0${side}`;
const addressOf = (side: number, n: number) => `10.${side}.${Math.floor(n / 250)}.${(n % 250) + 1}`;

/** Two namespaces on a veth pair. Neighbours are permanent: no limit of the table counts those. */
export async function twoEnds(rig: Rig, count: number): Promise<[End, End]> {
  const [one, two] = await Promise.all([rig.namespace(), rig.namespace()]);
  await rig.connect({ in: one, name: LINK, mac: macOf(1) }, { in: two, name: LINK, mac: macOf(2) });

  async function end(namespace: Namespace, side: number): Promise<End> {
    const sessions = Array.from({ length: count }, (_, n) => ({
      local: addressOf(side, n),
      peer: addressOf(3 - side, n),
    }));
    await namespace.ip(
      ...sessions.map(({ local }) => `address add ${local}/8 dev ${LINK}`),
      ...sessions.map(({ peer }) => `neigh add ${peer} lladdr ${macOf(3 - side)} dev ${LINK}`),
    );
    return { namespace, sessions };
  }
  return Promise.all([end(one, 1), end(two, 2)]);
}
