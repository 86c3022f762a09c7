import { ControlPacket, decodeControl, encodeControl } from '../../../adapters/bfd/packet.js';
import { Session } from '../../../adapters/bfd/session/session.js';
import { type Key, type SessionParameters } from '../../../adapters/bfd/spec.js';
import { FakeClock } from '../../support/fake-clock.js';
import { Random } from '../../support/random.js';

export const FAST = { multiplier: 3, desiredMinTx: 50_000, requiredMinRx: 50_000 };

const ALWAYS = { start: -Infinity, end: Infinity };

/** A key that never expires, unless `more` says otherwise. */
export const key = (algorithm: Key['algorithm'], more: Partial<Key> = {}): Key => ({
  ...{ id: 7, algorithm, secret: Buffer.from('secret'), send: ALWAYS, accept: ALWAYS },
  ...more,
});

export function decoded(bytes: Buffer): ControlPacket {
  const packet = new ControlPacket();
  const fault = decodeControl(bytes, packet);
  if (fault) throw new Error(fault);
  return packet;
}

/** A production session on a fake clock, with a record of what it does. */
export class Speaker {
  readonly session: Session;
  readonly sent: (ControlPacket & { at: number })[] = [];
  readonly changes: { at: number; state: string; failed: boolean }[] = [];
  readonly echoesAt: number[] = [];
  peer?: Speaker;
  /** Whether what it sends is lost. */
  muted = false;
  echoesReturn = true;
  latency = 1;

  constructor(
    readonly clock: FakeClock,
    public parameters: SessionParameters,
    discriminator = 1,
  ) {
    const random = new Random(discriminator);
    let onReturn = () => {};
    const echo = {
      loopsBack: true,
      open: (callback: () => void) => Boolean((onReturn = callback)),
      send: () => {
        this.echoesAt.push(clock.now());
        if (this.echoesReturn) clock.timer(() => onReturn()).setAfter(2 * this.latency);
      },
      close: () => (onReturn = () => {}),
    };
    this.session = new Session(
      {
        ...{ clock, discriminator, transport: { send: (bytes) => this.#send(bytes), echo } },
        random: () => random.below(1e6) / 1e6,
        onStateChange: (failed) =>
          this.changes.push({ at: clock.now(), state: this.session.state, failed }),
      },
      parameters,
    );
  }

  configure(changes: Partial<SessionParameters>): void {
    this.session.configure((this.parameters = { ...this.parameters, ...changes }));
  }

  /** A packet from a scripted peer, by default one with the timers of `FAST`. */
  hear(fields: Partial<ControlPacket>): void {
    const usual = { ...FAST, detectMult: 3, myDiscriminator: 9, yourDiscriminator: 1 };
    const bytes = Buffer.alloc(24);
    encodeControl(Object.assign(new ControlPacket(), usual, fields), bytes);
    this.session.receive(decoded(bytes), bytes);
  }

  /** Runs for a while, and returns what it sent meanwhile. */
  during(milliseconds: number) {
    const from = this.sent.length;
    this.clock.advance(milliseconds);
    return this.sent.slice(from);
  }

  #send(view: Buffer): boolean {
    const bytes = Buffer.from(view);
    this.sent.push({ ...decoded(bytes), at: this.clock.now() });
    const deliver = () => this.peer?.session.receive(decoded(bytes), bytes);
    if (!this.muted) this.clock.timer(deliver).setAfter(this.latency);
    return true;
  }
}

/** Two sessions joined by a wire. Nothing has been sent yet. */
export function pair(
  first: Partial<SessionParameters> = {},
  second: Partial<SessionParameters> = {},
) {
  const clock = new FakeClock();
  const a = new Speaker(clock, { ...FAST, ...first }, 1);
  const b = new Speaker(clock, { ...FAST, ...second }, 2);
  [a.peer, b.peer] = [b, a];
  return { clock, a, b };
}

/** As `pair`, once it is Up and quiet, and with the changes so far forgotten. */
export function upPair(...parameters: Parameters<typeof pair>) {
  const { clock, a, b } = pair(...parameters);
  clock.advance(5000);
  if (a.session.state !== 'up' || b.session.state !== 'up') throw new Error('It did not come up');
  a.changes.length = b.changes.length = 0;
  return { clock, a, b };
}

export const gapsOf = (sent: readonly { at: number }[]) =>
  sent.slice(1).map(({ at }, index) => at - sent[index].at);
