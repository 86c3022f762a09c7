import { isDeepStrictEqual } from 'node:util';
import { needingBuiltInBfd } from '../bfd/clients/built-in-only.js';
import { announcingLoss } from '../runtime/engine/announce-loss.js';
import { attachEngine } from '../runtime/engine/attach-engine.js';
import type { ItemChange } from '../runtime/engine/messages.js';
import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';
import { namingLostRoutes } from '../system/linux/undo/routes-on-virtual-addresses.js';
import { checkRedundancy, faultIn } from './check.js';
import type { RedundancyProtocol } from './engine.js';
import { redundancyMetrics } from './metrics.js';
import { type Model, NODE, REDUNDANCY, SERVICE, STATE_CHANGED } from './model.js';
import { peerStateOf, serviceStateOf } from './report.js';
import { standby } from './rules.js';
import type { ServiceChange, ServiceSpec } from './spec.js';
import { servicesOf } from './translate.js';

/** draft-adubey-bfd-service-redundancy-01 on Linux. */
export const redundancyAdapter = needingBuiltInBfd<Model>(
  defineAdapter<Model>({
    name: 'redundancy',
    config: [REDUNDANCY],
    after: ['interfaces', 'bfd'],
    start,
  }),
  (configuration) => configuration.all(REDUNDANCY),
);

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN', 'CAP_NET_RAW');
  let given = new Map<string, ServiceSpec>();
  const stateChanged = () => {
    for (const path of [NODE, SERVICE]) context.stateChanged(path);
  };
  const services = announcingLoss<ServiceChange>({
    announce: (change) => context.notify(STATE_CHANGED, change),
    keyOf: ({ id }) => id,
    isAlive: ({ state }) => state !== 'standby',
    lost: (last) => ({ ...last, ...standby('stopped') }),
  });
  const engine = attachEngine<RedundancyProtocol>(context, 'redundancy', {
    onEvent(event) {
      if (event !== 'changed') services.onEvent(event);
      stateChanged();
    },
    onRecap: (event) => event !== 'changed' && services.onRecap(event),
    onLost() {
      services.onLost();
      stateChanged();
    },
  });
  const isAtWork = () => given.size > 0 && engine.isRunning;
  const statuses = async () => (isAtWork() ? engine.call('services', undefined) : []);

  return {
    check: checkRedundancy,
    async apply({ after }) {
      const config = after.get(REDUNDANCY);
      // What was stored while this adapter was off has never been checked.
      const fault = config && faultIn(config);
      if (fault) context.log.warn({ reason: fault.reason }, 'the stored services cannot run');
      const specs = config && !fault ? servicesOf(config) : [];
      const wanted = new Map(specs.map((spec) => [String(spec.id), spec]));
      // Deletions last, so that a peer's session outlasts the replacement of its only service.
      const items = [...new Set([...wanted.keys(), ...given.keys()])]
        .filter((key) => !isDeepStrictEqual(wanted.get(key), given.get(key)))
        .map((key): ItemChange<ServiceSpec> => [key, wanted.get(key)]);
      given = wanted;
      if (items.length > 0) {
        await namingLostRoutes(context.log, OWNER_MARK.redundancy, () => engine.update(items));
      }
      stateChanged();
    },
    state: {
      [SERVICE]: async () => (await statuses()).map(serviceStateOf),
      async [NODE]() {
        const peers = isAtWork() ? await engine.call('peers', undefined) : [];
        const states = new Map(peers.map((peer) => [peer.name, peerStateOf(peer)]));
        const nodes = context.configuration.get(REDUNDANCY)?.node ?? [];
        return nodes.map(({ name }) => ({ name, peer: states.get(name) }));
      },
    },
    metrics: redundancyMetrics(async () => (await statuses()).map(({ state }) => state)),
    stop: () => engine.detach(),
  };
}
