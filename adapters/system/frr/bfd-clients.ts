// bfdd does not show who shares a session, so the daemons that can are asked.
import { join } from 'node:path';
import { isNotRunning, Refused, Vty } from './vty.js';

const QUERIES = {
  bgpd: 'show bgp neighbors',
  ospfd: 'show ip ospf neighbor detail',
  ospf6d: 'show ipv6 ospf6 neighbor detail',
  staticd: 'show bfd static route',
};

/** A member of any of those answers. */
interface Entry {
  readonly peerBfdInfo?: { readonly type?: string };
  /** Of an unnumbered BGP neighbour. Any other has its address as its name. */
  readonly bgpNeighborAddr?: string;
  readonly ifaceAddress?: string;
  readonly linkLocalAddress?: string;
  /** The next hop of a static route. */
  readonly peer?: string;
}

interface Use {
  readonly address: string;
  /** Absent if the daemon does not say. */
  readonly isMultihop?: boolean;
}

/** Tells whether one of FRR's daemons uses BFD towards an address. One that hangs might. */
export async function surveyBfdClients(directory: string) {
  const asked = Object.entries(QUERIES).map(([daemon, query]) =>
    ask(join(directory, `${daemon}.vty`), query),
  );
  const answers = await Promise.all(asked).catch(() => undefined);
  const uses = answers && [...usesIn(answers)];
  return (address: string, isMultihop: boolean): boolean =>
    uses?.some((use) => use.address === address && use.isMultihop !== !isMultihop) ?? true;
}

async function ask(path: string, query: string): Promise<unknown> {
  let vty: Vty | undefined;
  try {
    vty = await Vty.open(path);
    return await vty.json(query);
  } catch (thrown) {
    // A daemon that lacks the command lacks BFD, and one with no instance may print no JSON.
    if (isNotRunning(thrown) || thrown instanceof Refused || thrown instanceof SyntaxError) return;
    throw thrown;
  } finally {
    vty?.close();
  }
}

function* usesIn(json: unknown, name = ''): Generator<Use> {
  if (typeof json !== 'object' || json === null) return;
  const { peerBfdInfo, peer, bgpNeighborAddr, ifaceAddress, linkLocalAddress } = json as Entry;
  if (peerBfdInfo) {
    const address = bgpNeighborAddr ?? ifaceAddress ?? linkLocalAddress ?? name;
    yield { address, isMultihop: peerBfdInfo.type === 'multi hop' };
  } else if (peer) {
    yield { address: peer };
  } else {
    for (const [key, member] of Object.entries(json)) yield* usesIn(member, key);
  }
}
