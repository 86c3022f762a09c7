import { isDeepStrictEqual } from 'node:util';
import type { State } from '../../bfd/packet.js';
import type { EngineServices, Saved } from '../../runtime/engine/engine.js';
import type { InitiatorChange, InitiatorSpec, InitiatorStatus } from '../spec.js';
import { Initiator } from './initiator.js';
import { InitiatorPort } from './sockets.js';

interface Entry {
  spec: InitiatorSpec;
  readonly port: InitiatorPort;
  readonly initiator: Initiator;
}

/** The configured initiators, by name. */
export class InitiatorTable {
  readonly listeners = new Set<(change: InitiatorChange) => void>();
  readonly #entries = new Map<string, Entry>();

  constructor(private readonly services: EngineServices) {}

  /** Another target or entity makes it another session, which starts Down. */
  set(spec: InitiatorSpec): void {
    const old = this.#entries.get(spec.name);
    const isSame =
      old?.spec.remoteDiscriminator === spec.remoteDiscriminator &&
      isDeepStrictEqual(old.spec.target, spec.target);
    if (isSame) {
      old.spec = spec;
      old.initiator.configure(spec);
      return;
    }
    const entry = this.#create(spec);
    this.delete(spec.name);
    this.#entries.set(spec.name, entry);
  }

  delete(name: string): void {
    const entry = this.#entries.get(name);
    // Whoever was told that it is Up must hear that it no longer is.
    entry?.initiator.configure({ ...entry.spec, adminDown: true });
    entry?.initiator.close();
    entry?.port.close();
    this.#entries.delete(name);
  }

  clear(): void {
    for (const name of this.#entries.keys()) this.delete(name);
  }

  states(): State[] {
    return Array.from(this.#entries.values(), ({ initiator }) => initiator.variables.state);
  }

  status(name: string): InitiatorStatus | undefined {
    const entry = this.#entries.get(name);
    if (!entry) return undefined;
    const { variables, statistics } = entry.initiator;
    return { ...variables, name, sourcePort: entry.port.port, statistics: { ...statistics } };
  }

  /** How each initiator stands, in the form of a change. */
  recap(): InitiatorChange[] {
    return Array.from(this.#entries.values(), (entry) => this.#changeOf(entry, false));
  }

  save() {
    return Array.from(this.#entries, ([name, { port, initiator }]) => ({
      name,
      port: port.save(),
      initiator: initiator.save(),
    }));
  }

  restore(saved: Saved<InitiatorTable>): void {
    for (const { name, port, initiator } of saved) {
      const standIn = this.#entries.get(name);
      if (!standIn) continue;
      const entry = this.#create(standIn.spec, port);
      entry.initiator.restore(initiator);
      this.#entries.set(name, entry);
      standIn.initiator.close();
      standIn.port.close();
    }
  }

  #changeOf({ spec, initiator }: Omit<Entry, 'port'>, failed: boolean): InitiatorChange {
    const { name, target, remoteDiscriminator } = spec;
    const { state, diagnostic } = initiator.variables;
    const date = this.services.clock.date();
    return { name, target, remoteDiscriminator, state, diagnostic, failed, date };
  }

  #create(spec: InitiatorSpec, inherited?: Saved<InitiatorPort>): Entry {
    const { clock, random } = this.services;
    const port = new InitiatorPort(this.services, spec.target, inherited);
    const discriminator = port.claimDiscriminator(inherited?.discriminator);
    const onStateChange = (failed: boolean) => {
      const change = this.#changeOf({ spec, initiator }, failed);
      for (const listener of this.listeners) listener(change);
    };
    const initiator: Initiator = new Initiator(
      { clock, random, transport: port, discriminator, onStateChange },
      spec,
    );
    port.onReply = (reply, { payload }) => initiator.receive(reply, payload);
    port.onInvalid = () => initiator.statistics.invalid++;
    return { spec, port, initiator };
  }
}

/** For `services.shared`. */
export const initiatorTable = (services: EngineServices): InitiatorTable =>
  services.carry('sbfd-initiators', new InitiatorTable(services));
