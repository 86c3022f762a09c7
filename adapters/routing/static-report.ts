// The state of the static routes that are in effect.
import type { AttachedWorker } from '../runtime/engine/attach-worker.js';
import { familyOf } from '../system/linux/addresses.js';
import { canonicalPrefix } from '../system/linux/prefixes.js';
import type { StaticRouteConfig } from './model.js';
import { pack, type RoutingProtocol, unpack } from './protocol.js';
import { hostRouteFinder } from './report.js';
import type { HopState } from './spec.js';

const ROUTES_PER_CALL = 2000;

export async function staticRouteStates(
  router: AttachedWorker<RoutingProtocol>,
  configs: readonly StaticRouteConfig[],
) {
  const [first] = configs;
  if (!first) return [];
  const destinations = configs.map((config) => canonicalPrefix(config['destination-prefix']));
  const states: (HopState[] | null)[] = [];
  while (states.length < configs.length) {
    const asked = destinations.slice(states.length, states.length + ROUTES_PER_CALL);
    const answer = await router.read('statics', pack(asked));
    if (!answer) return [];
    states.push(...unpack(answer));
  }

  const hostRouteAhead = hostRouteFinder(familyOf(first['destination-prefix']));
  return configs.flatMap((config, at) => {
    const hops = states[at];
    if (!hops) return [];
    const winner = hostRouteAhead(destinations[at] ?? '', config['yangway-rib:metric']);
    return {
      'destination-prefix': config['destination-prefix'],
      'yangway-rib:active': !winner,
      'yangway-rib:overridden-by': winner,
      'next-hop': nextHopStates(config, winner ? hops.map(overridden) : hops),
    };
  });
}

const overridden = (state: HopState): HopState => (state === 'active' ? 'standby' : state);

function nextHopStates({ 'next-hop': next }: StaticRouteConfig, states: readonly HopState[]) {
  const list = next['next-hop-list']?.['next-hop'] ?? [];
  if (list.length === 0) return { 'yangway-rib:state': states[0] };
  const entries = list.map(({ index }, at) => ({ index, 'yangway-rib:state': states[at] }));
  return { 'next-hop-list': { 'next-hop': entries } };
}
