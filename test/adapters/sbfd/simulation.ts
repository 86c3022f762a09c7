import { Initiator } from '../../../adapters/sbfd/initiator/initiator.js';
import { type Probe, Reflector } from '../../../adapters/sbfd/reflector/reflector.js';
import type { InitiatorParameters, ReflectorSpec } from '../../../adapters/sbfd/spec.js';
import { FakeClock } from '../../support/fake-clock.js';
import { Random } from '../../support/random.js';
import { decoded } from '../bfd/simulation.js';

export const ENTITY = 0xc0000202;

export const reflectorSpec = (more: Partial<ReflectorSpec> = {}): ReflectorSpec => ({
  ...{ requiredMinRx: 10_000, allowedSources: [], maxReplyRate: 10_000 },
  entities: [{ discriminator: ENTITY, adminDown: false }],
  ...more,
});

export function reflectorWith(more: Partial<ReflectorSpec> = {}, clock = new FakeClock()) {
  const reflector = new Reflector(clock);
  reflector.configure(reflectorSpec(more));
  return reflector;
}

/** The reply to a probe, if there is one. */
export function replyOf(reflector: Reflector, payload: Buffer, more: Partial<Probe> = {}) {
  let reply: Buffer | undefined;
  const addresses = { source: '192.0.2.1', sourcePort: 50_000, destination: '192.0.2.2' };
  reflector.receive(
    { family: 'ipv4', link: 2, ...addresses, payload: Buffer.from(payload), ...more },
    { faultOf: () => undefined, send: (_, bytes) => Boolean((reply = Buffer.from(bytes))) },
  );
  return reply;
}

/** A production initiator and reflector on a fake clock, joined by a wire. */
export function wired(more: Partial<InitiatorParameters> = {}, far: Partial<ReflectorSpec> = {}) {
  const clock = new FakeClock();
  const random = new Random(1);
  const reflector = reflectorWith(far, clock);
  const wire = { isCut: false, roundTrip: 2, replies: [] as Buffer[] };
  const sent: (ReturnType<typeof decoded> & { at: number })[] = [];
  const changes: { at: number; state: string; failed: boolean }[] = [];
  const parameters = {
    ...{ remoteDiscriminator: ENTITY, ttl: 255, desiredMinTx: 50_000, multiplier: 3 },
    ...{ adminDown: false, ...more },
  };
  const hear = (bytes: Buffer) => initiator.receive(decoded(bytes), Buffer.from(bytes));
  function send(bytes: Buffer) {
    sent.push({ ...decoded(bytes), at: clock.now() });
    const reply = replyOf(reflector, bytes);
    if (reply) wire.replies.push(reply);
    if (reply && !wire.isCut) clock.timer(() => hear(reply)).setAfter(wire.roundTrip);
    return true;
  }
  const initiator: Initiator = new Initiator(
    {
      ...{ clock, discriminator: 7, transport: { send } },
      random: () => random.below(1e6) / 1e6,
      onStateChange: (failed) =>
        changes.push({ at: clock.now(), state: initiator.variables.state, failed }),
    },
    parameters,
  );
  /** Runs for a while, and returns the probes of that time. */
  function during(milliseconds: number) {
    const from = sent.length;
    clock.advance(milliseconds);
    return sent.slice(from);
  }
  return { clock, initiator, parameters, reflector, wire, changes, hear, during };
}
