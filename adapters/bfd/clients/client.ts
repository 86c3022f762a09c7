import {
  type AttachedEngine,
  attachEngine,
  type EngineHost,
} from '../../runtime/engine/attach-engine.js';
import type { SessionSpec } from '../spec.js';
import type { ClientProtocol, Liveness } from './client-engine.js';

/**
 * Lets an adapter in the agent's process ask for sessions, under keys of its own, and share them
 * with the configuration and with other clients (RFC 5882).
 */
export class BfdClient {
  readonly #engine: AttachedEngine<ClientProtocol>;
  readonly #keys = new Set<string>();

  /**
   * `onState` hears the state after each `request`, and every change. When the engine process dies
   * that is Down without `failed`, since nothing is known of the path (RFC 5882 3.3).
   */
  constructor(
    host: EngineHost,
    private readonly name: string,
    onState: (key: string, liveness: Liveness) => void,
  ) {
    const onEvent = ({ key, ...liveness }: ClientProtocol['event']) => {
      if (this.#keys.has(key)) onState(key, liveness);
    };
    const onLost = () => {
      for (const key of this.#keys) onState(key, { state: 'down', failed: false });
    };
    const listener = { onEvent, onRecap: onEvent, onLost };
    this.#engine = attachEngine<ClientProtocol>(host, 'bfd-client', listener, `bfd-client ${name}`);
  }

  /** Asks for a session, or changes what was asked. Addresses must be in canonical form. */
  request(key: string, spec: SessionSpec): Promise<void> {
    this.#keys.add(key);
    return this.#engine.update([[key, { client: this.name, spec }]]);
  }

  release(key: string): Promise<void> {
    this.#keys.delete(key);
    return this.#engine.update([[key, undefined]]);
  }

  close(): Promise<void> {
    this.#keys.clear();
    return this.#engine.detach();
  }
}
