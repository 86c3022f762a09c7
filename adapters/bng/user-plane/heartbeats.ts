import type { AdapterContext } from '../../index.js';
import { CONTROL_PLANE, CONTROL_PLANE_LOST, type HEARTBEAT, type Model } from './model.js';

type Heartbeat = Model['operations'][typeof HEARTBEAT]['input'];
type State = Model['state'][typeof CONTROL_PLANE];

/** Watches the control plane (draft-cuspdt-rtgwg-cusp-requirements-00 5.4). It only reports. */
export class Heartbeats {
  #status: State['heartbeats'] = 'none';
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly context: AdapterContext<Model>) {}

  get state(): State {
    return { heartbeats: this.#status };
  }

  receive({ term, 'hold-time': holdTime, leaving }: Heartbeat): void {
    const [fence = '0'] = this.context.configuration.get(CONTROL_PLANE)?.term ?? [];
    if (BigInt(term) < BigInt(fence)) return;
    this.#enter(leaving ? 'suspended' : 'arriving');
    clearTimeout(this.#timer);
    // Timers run before input: if this process was busy, a heartbeat may be waiting to be read.
    const timer = setTimeout(
      () => setImmediate(() => this.#timer === timer && this.#expire()),
      holdTime,
    );
    this.#timer = timer;
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #expire(): void {
    this.#enter('lost');
    this.context.log.warn({}, "the control plane's heartbeats have stopped");
    this.context.notify(CONTROL_PLANE_LOST, {});
  }

  #enter(status: State['heartbeats']): void {
    if (status === this.#status) return;
    this.#status = status;
    this.context.stateChanged(CONTROL_PLANE);
  }
}
