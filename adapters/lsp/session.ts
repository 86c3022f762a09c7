import { chooseAuthentication } from '../bfd/authentication/choose.js';
import type { ControlPacket, State } from '../bfd/packet.js';
import { Session } from '../bfd/session/session.js';
import type { Arrival, DropReason } from '../bfd/sockets/demultiplexer.js';
import type { Environment } from './environment.js';
import type { LspStatus, SessionIdentity, SessionTerms } from './spec.js';

/**
 * What both ends of RFC 5884 have in common. Each is passive: a packet without Your Discriminator
 * could not be matched to its session, so none is sent.
 */
export abstract class LspSession {
  readonly index: number;
  readonly discriminator: number;
  protected readonly session: Session;

  protected constructor(
    protected readonly environment: Environment,
    terms: SessionTerms,
    remoteDiscriminator?: number,
  ) {
    const { clock, random, discriminators } = environment;
    this.index = environment.nextIndex();
    this.discriminator = discriminators.claimDiscriminator((packet, arrival, port) => {
      const reason = this.take(packet, arrival, port);
      if (reason) this.session.statistics.invalid++;
      return reason;
    });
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

  protected abstract identity(): SessionIdentity &
    Pick<LspStatus, 'sourcePort' | 'destinationPort'>;
  protected abstract send(bytes: Buffer): boolean;
  protected abstract take(
    packet: ControlPacket,
    arrival: Arrival,
    port: number,
  ): DropReason | undefined;
  protected abstract onStateChange(): void;

  #authenticate({ authentication: spec }: SessionTerms): void {
    const { session } = this;
    const { clock } = this.environment;
    session.authentication = chooseAuthentication(clock, session, session.authentication, spec);
  }
}
