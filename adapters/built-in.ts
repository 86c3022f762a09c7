import type { Adapter } from './runtime/contract/adapter.js';
import type { StartEngine } from './runtime/engine/engine.js';

/** By the names that `--adapters` takes. Each is loaded only if it is wanted. */
export const BUILT_IN_ADAPTERS: Readonly<Record<string, () => Promise<Adapter>>> = {
  interfaces: async () => (await import('./interfaces/adapter.js')).interfacesAdapter,
  arp: async () => (await import('./arp/adapter.js')).arpAdapter,
  bfd: async () => (await import('./bfd/adapter.js')).bfdAdapter,
  bgp: async () => (await import('./bgp/adapter.js')).bgpAdapter,
  'bng-control-plane': async () =>
    (await import('./bng/control-plane/adapter.js')).controlPlaneAdapter,
  'bng-sign-on': async () => (await import('./bng/sign-on/adapter.js')).signOnAdapter,
  'bng-user-plane': async () => (await import('./bng/user-plane/adapter.js')).userPlaneAdapter,
  'path-trace': async () => (await import('./path-trace/adapter.js')).pathTraceAdapter,
  pce: async () => (await import('./pce/adapter.js')).pceAdapter,
  redundancy: async () => (await import('./redundancy/adapter.js')).redundancyAdapter,
  routing: async () => (await import('./routing/adapter.js')).routingAdapter,
  sbfd: async () => (await import('./sbfd/adapter.js')).sbfdAdapter,
  slice: async () => (await import('./slice/adapter.js')).sliceAdapter,
  lsp: async () => (await import('./lsp/adapter.js')).lspAdapter,
  vrrp: async () => (await import('./vrrp/adapter.js')).vrrpAdapter,
};

const relayTo = (worker: string) => async () =>
  (await import('./runtime/engine/relay.js')).relayTo(worker);

const relayToDelegate = (worker: string) => async () =>
  (await import('./runtime/delegation/relay-to-delegate.js')).relayToDelegate(worker);

/** By the names that adapters attach to. Each attachment gets an instance of its own. */
export const BUILT_IN_ENGINES: Readonly<Record<string, () => Promise<StartEngine>>> = {
  arp: relayTo('arp-worker'),
  'arp-worker': async () => (await import('./arp/worker.js')).startArpWorker,
  'arp-settings': relayToDelegate('arp-settings-worker'),
  'arp-settings-worker': async () => (await import('./arp/delegate.js')).startArpSettingsWorker,
  bfd: async () => (await import('./bfd/engine.js')).startBfdEngine,
  'bng-sessions': async () =>
    (await import('./bng/user-plane/sessions/worker.js')).startSessionsWorker,
  'bng-sign-on': async () => (await import('./bng/sign-on/worker.js')).startSignOnWorker,
  'bng-user-plane': relayToDelegate('bng-user-plane-worker'),
  'bng-user-plane-worker': async () =>
    (await import('./bng/user-plane/delegate.js')).startUserPlaneWorker,
  interfaces: relayToDelegate('interfaces-worker'),
  'interfaces-worker': async () => (await import('./interfaces/delegate.js')).startInterfacesWorker,
  'path-trace': async () => (await import('./path-trace/engine.js')).startPathTraceEngine,
  pce: relayToDelegate('pce-worker'),
  'pce-worker': async () => (await import('./pce/delegate.js')).startPceWorker,
  redundancy: async () => (await import('./redundancy/engine.js')).startRedundancyEngine,
  routing: async () => (await import('./routing/engine.js')).startRoutingEngine,
  'routing-worker': async () => (await import('./routing/router.js')).startRouter,
  sbfd: async () => (await import('./sbfd/engine.js')).startSbfdEngine,
  slice: relayToDelegate('slice-worker'),
  'slice-worker': async () => (await import('./slice/delegate.js')).startSliceWorker,
  lsp: async () => (await import('./lsp/engine.js')).startLspEngine,
  vrrp: async () => (await import('./vrrp/engine.js')).startVrrpEngine,
};
