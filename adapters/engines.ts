import type { StartEngine } from './engine/engine.js';

/** By the names that adapters attach to. Each attachment gets an instance of its own. */
export const ENGINES = {
  bfd: async () => (await import('./bfd/engine.js')).startBfdEngine,
  'bfd-client': async () => (await import('./bfd/clients/client-engine.js')).startClientEngine,
  'path-trace': async () => (await import('./path-trace/engine.js')).startPathTraceEngine,
  redundancy: async () => (await import('./redundancy/engine.js')).startRedundancyEngine,
  sbfd: async () => (await import('./sbfd/engine.js')).startSbfdEngine,
  lsp: async () => (await import('./lsp/engine.js')).startLspEngine,
  vrrp: async () => (await import('./vrrp/engine.js')).startVrrpEngine,
} satisfies Record<string, () => Promise<StartEngine>>;

export type EngineName = keyof typeof ENGINES;
