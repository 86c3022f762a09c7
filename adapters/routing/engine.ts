import type { Liveness } from '../bfd/spec.js';
import { Leases } from '../bfd/clients/leases.js';
import { sessionTable } from '../bfd/clients/session-table.js';
import type { Relayed } from '../runtime/engine/attach-worker.js';
import type { Engine, EngineContext, Saved } from '../runtime/engine/engine.js';
import { Worker } from '../runtime/engine/worker.js';
import type { UplinkState } from './model.js';
import { type Verdict, verdictAfter } from './paths.js';
import { COMPLETE, type RoutingEvent, type RoutingItem, type RoutingProtocol } from './protocol.js';

type Protocol = Relayed<RoutingProtocol>;

export const startRoutingEngine = (context: EngineContext<Protocol>): Engine<Protocol> =>
  new RoutingEngine(context);

/** Runs the BFD sessions of next hops. All else is for its worker, in router.ts. */
class RoutingEngine implements Engine<Protocol> {
  readonly calls: Protocol['calls'];
  readonly #worker: Worker<RoutingProtocol>;
  readonly #leases: Leases;
  readonly #verdicts = new Map<string, Verdict>();
  /** What the adapter has been told, which a new worker would tell again. */
  #uplinks = new Map<string, UplinkState>();
  #isComplete = false;

  constructor(private readonly context: EngineContext<Protocol>) {
    this.#worker = new Worker('routing-worker', context.log, (event) => this.#relay(event));
    this.#leases = new Leases(context.shared(sessionTable));
    this.calls = this.#worker.calls;
  }

  set(key: string, item: RoutingItem): void {
    this.#isComplete ||= key === COMPLETE;
    if (item.kind !== 'session') return this.#pass(key, item);
    const onChange = (liveness: Liveness) =>
      this.#judge(key, verdictAfter(this.#verdicts.get(key) ?? 'new', liveness));
    const lease = this.#leases.set(key, { client: item.client, spec: item.spec, onChange });
    onChange({ state: lease.status().state, failed: false });
  }

  delete(key: string): void {
    this.#isComplete &&= key !== COMPLETE;
    this.#leases.delete(key);
    this.#verdicts.delete(key);
    this.#pass(key, undefined);
  }

  save() {
    return { verdicts: this.#verdicts, uplinks: this.#uplinks };
  }

  restore({ verdicts, uplinks }: Saved<RoutingEngine>): void {
    for (const [key, verdict] of verdicts) this.#judge(key, verdict);
    this.#uplinks = uplinks;
  }

  async stop(): Promise<void> {
    await Promise.all([this.#worker.stop(), this.#leases.releaseAll()]);
  }

  #judge(key: string, verdict: Verdict): void {
    if (this.#verdicts.get(key) === verdict) return;
    this.#verdicts.set(key, verdict);
    this.#pass(key, { kind: 'verdict', verdict });
  }

  #pass(key: string, item: RoutingItem | undefined): void {
    this.#worker.set(key, item);
    if (this.#isComplete) this.#worker.set(COMPLETE, { kind: COMPLETE });
  }

  #relay(event: RoutingEvent): void {
    if (event.kind === 'uplink') {
      const { name, state } = event;
      if (this.#uplinks.get(name) === state) return;
      if (state) this.#uplinks.set(name, state);
      else this.#uplinks.delete(name);
    }
    this.context.emit(event);
  }
}
