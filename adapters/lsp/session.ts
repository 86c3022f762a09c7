import type { Saved } from '../runtime/engine/engine.js';
import { chooseAuthentication } from '../bfd/authentication/choose.js';
import type { ControlPacket, State } from '../bfd/packet.js';
import { Session } from '../bfd/session/session.js';
import type { Arrival, DropReason, Receiver } from '../bfd/sockets/demultiplexer.js';
import type { Environment } from './environment.js';
import type { LspStatus, SessionIdentity, SessionTerms } from './spec.js';

/**
 * What both ends of RFC 5884 have in common. Each is passive: a packet without Your Discriminator
 * could not be matched to its session, so none is sent.
 */
export abstract class LspSession {
  index: number;
  discriminator: number;
  protected readonly session: Session;

  protected constructor(
    protected readonly environment: Environment,
    terms: SessionTerms,
    remoteDiscriminator?: number,
  ) {
    const { clock, random, discriminators } = environment;
    this.index = environment.nextIndex();
    this.discriminator = discriminators.claimDiscriminator(this.#receive);
    const onStateChange = (failed: boolean) => {
      environment.emit({ kind: 'state', session: this.status(), date: clock.date(), failed });
      this.onStateChange();
    };
    const transport = { send: (bytes: Buffer) => this.send(bytes) };
    const { discriminator } = this;
    this.session = new Session(
      { clock, random, transport, discriminator, remoteDiscriminator, onStateChange },
      { ...terms, passive: true },
    );
    this.#authenticate(terms);
  }

  get state(): State {
    return this.session.state;
  }

  configure(terms: SessionTerms): void {
    this.#authenticate(terms);
    this.session.configure({ ...terms, passive: true });
  }

  status(): LspStatus {
    const { variables, statistics } = this.session;
    return { ...variables, ...this.identity(), index: this.index, statistics: { ...statistics } };
  }

  close(): void {
    this.session.close();
    this.environment.discriminators.releaseDiscriminator(this.discriminator);
  }

  save() {
    const { index, session } = this;
    return { index, session: session.save(), authentication: session.authentication.save?.() };
  }

  restore({ index, session, authentication }: Saved<LspSession>): void {
    const { discriminators } = this.environment;
    discriminators.releaseDiscriminator(this.discriminator);
    this.discriminator = discriminators.claimDiscriminator(this.#receive, session.discriminator);
    this.index = index;
    this.session.authentication.restore?.(authentication);
    this.session.restore(session);
  }

  protected abstract identity(): SessionIdentity &
    Pick<LspStatus, 'sourcePort' | 'destinationPort'>;
  protected abstract send(bytes: Buffer): boolean;
  protected abstract take(
    packet: ControlPacket,
    arrival: Arrival,
    port: number,
  ): DropReason | undefined;
  protected abstract onStateChange(): void;

  readonly #receive: Receiver = (packet, arrival, port) => {
    const reason = this.take(packet, arrival, port);
    if (reason) this.session.statistics.invalid++;
    return reason;
  };

  #authenticate({ authentication: spec }: SessionTerms): void {
    const { session } = this;
    const { clock } = this.environment;
    session.authentication = chooseAuthentication(clock, session, session.authentication, spec);
  }
}
