import { FRR } from '../system/frr/daemon.js';
import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { checkNeighbors } from './check.js';
import { BGP, type Model, NEIGHBOR } from './model.js';
import { Speaker } from './speaker.js';

/** Neighbours in FRR's bgpd, with the BFD Down of RFC 9384 as their last error. */
export const bgpAdapter = defineAdapter<Model>({
  name: 'bgp',
  config: [FRR, BGP, NEIGHBOR],
  after: ['interfaces', 'bfd'],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux();
  const speaker = new Speaker(context);
  return {
    check: checkNeighbors,
    apply: ({ after }) =>
      speaker.configure(after.get(FRR)?.['socket-directory'] ?? '', after.get(BGP)),
    state: { [NEIGHBOR]: () => speaker.report() },
    stop: () => speaker.close(),
  };
}
