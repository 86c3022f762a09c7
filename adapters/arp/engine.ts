import type { Relayed } from '../runtime/engine/attach-worker.js';
import type { Engine, EngineContext } from '../runtime/engine/engine.js';
import { Worker } from '../runtime/engine/worker.js';
import type { ArpProtocol } from './spec.js';

type Protocol = Relayed<ArpProtocol>;

/** All is left to a worker, so that a flood of ARP requests cannot hold up BFD or VRRP. */
export function startArpEngine(context: EngineContext<Protocol>): Engine<Protocol> {
  const worker = new Worker<ArpProtocol>('arp-worker', context.log, (alarm) => context.emit(alarm));
  return {
    set: (name, config) => worker.set(name, config),
    delete: (name) => worker.set(name, undefined),
    calls: worker.calls,
    stop: () => worker.stop(),
  };
}
