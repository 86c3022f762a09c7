import { isDeepStrictEqual } from 'node:util';
import { Daemon, FRR } from '../frr/daemon.js';
import type { Stanza } from '../frr/stanza.js';
import type { Vty } from '../frr/vty.js';
import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../linux/capabilities.js';
import {
  BGP,
  type Model,
  NEIGHBOR,
  type NeighborChange,
  type NeighborConfig,
  STATE_CHANGED,
} from './model.js';
import { NeighborWatch, type Shown } from './neighbor-watch.js';
import {
  faultOf,
  instanceStanza,
  neighborStanza,
  profileStanza,
  routerIdStanza,
} from './translate.js';

/** Neighbours in FRR's bgpd, with the BFD Down of RFC 9384 as their last error. */
export const bgpAdapter = defineAdapter<Model>({
  name: 'bgp',
  config: [FRR, BGP, NEIGHBOR],
  after: ['interfaces', 'bfd'],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux();
  let neighbors = new Map<string, { stanza: Stanza; watch: NeighborWatch }>();
  const bfdd = new Daemon(context, 'bfdd');
  const bgpd = new Daemon(context, 'bgpd', { poll, onLost: () => see({}) });
  const reports = () => [...neighbors.values()].flatMap(({ watch }) => watch.report ?? []);

  async function poll(vty: Vty): Promise<void> {
    see(await vty.json('show bgp neighbors'));
  }

  function see(all: Record<string, Shown>): void {
    const before = reports();
    for (const [address, { stanza, watch }] of neighbors) {
      const shown = all[address];
      if (shown && bgpd.owns(stanza)) watch.see(shown);
      else watch.lose();
    }
    if (!isDeepStrictEqual(before, reports())) context.stateChanged(NEIGHBOR);
  }

  function announce(change: NeighborChange): void {
    context.notify(STATE_CHANGED, change);
    const { address, 'last-error': error } = change;
    if (error) context.log.warn({ address, reason: error.reason }, 'a BGP connection has ended');
  }

  /** What was stored while this adapter was off has never been checked. */
  function isUsable(config: NeighborConfig): boolean {
    const reason = faultOf(config);
    if (reason) context.log.warn({ address: config.address, reason }, 'a neighbour cannot run');
    return !reason;
  }

  return {
    check(changes) {
      for (const change of changes.of(NEIGHBOR)) {
        const fault = change.after && faultOf(change.after);
        if (fault) throw change.refusal(fault);
      }
    },
    async apply({ after }) {
      const directory = after.get(FRR)?.['socket-directory'] ?? '';
      const bgp = after.get(BGP);
      const configs = bgp?.neighbor?.filter(isUsable) ?? [];
      const previous = neighbors;
      const stanzas: Stanza[] = [];
      neighbors = new Map();
      if (bgp) {
        stanzas.push(instanceStanza(bgp.as));
        if (bgp['router-id']) stanzas.push(routerIdStanza(bgp.as, bgp['router-id']));
        for (const config of configs) {
          const { address } = config;
          const stanza = neighborStanza(bgp.as, config);
          const watch = previous.get(address)?.watch ?? new NeighborWatch(address, announce);
          neighbors.set(address, { stanza, watch });
          stanzas.push(stanza);
        }
      }
      const profiles = configs.filter(({ bfd }) => bfd.enabled).map(profileStanza);
      await Promise.all([bfdd.keep(directory, profiles), bgpd.keep(directory, stanzas)]);
      context.stateChanged(NEIGHBOR);
    },
    state: { [NEIGHBOR]: () => bgpd.refresh().then(reports) },
    async stop() {
      await Promise.all([bfdd.close(), bgpd.close()]);
    },
  };
}
