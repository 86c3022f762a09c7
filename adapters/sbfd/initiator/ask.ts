// The stateless SBFDInitiator of RFC 7880 7.3.1.
import type { ControlPacket } from '../../bfd/packet.js';
import type { AuthenticationSpec } from '../../bfd/spec.js';
import type { Clock } from '../../runtime/engine/clock.js';
import { InitiatorAuthentication } from '../authentication.js';
import type { Patience } from '../spec.js';
import { isReplyTo, newProbe } from './probe.js';
import type { ProbeChannel } from './sockets.js';

export interface Question extends Patience {
  readonly fields: Partial<ControlPacket> & Pick<ControlPacket, 'yourDiscriminator'>;
  readonly ttl: number;
  readonly authentication?: AuthenticationSpec;
  /** What a reply must satisfy beyond RFC 7880. */
  readonly accepts?: (reply: ControlPacket) => boolean;
}

export interface Answer {
  readonly responder: string;
  readonly adminDown: boolean;
  /** In microseconds, as is the next. */
  readonly roundTripTime: number;
  readonly requiredMinRx: number;
}

export type Outcome = Answer | 'no-response' | 'not-sent';

/** Sends a probe until it is answered, or patience runs out. */
export async function ask(
  clock: Clock,
  channel: ProbeChannel,
  question: Question,
): Promise<Outcome> {
  let outcome: Outcome = 'no-response';
  for (let left = question.attempts; left > 0 && outcome === 'no-response'; left--) {
    outcome = await askOnce(clock, channel, question);
  }
  return outcome;
}

function askOnce(clock: Clock, channel: ProbeChannel, question: Question): Promise<Outcome> {
  // A discriminator for each probe, so that a late reply is not taken for the next one's.
  const myDiscriminator = channel.claimDiscriminator();
  const probe = newProbe({ detectMult: question.attempts, myDiscriminator, ...question.fields });
  const authentication = new InitiatorAuthentication(clock, question.authentication);
  return new Promise((resolve) => {
    const timer = clock.timer(() => finish('no-response'));
    function finish(outcome: Outcome) {
      timer.cancel();
      channel.onReply = undefined;
      resolve(outcome);
    }

    const sentAt = clock.now();
    channel.onReply = (reply, { payload, source }) => {
      if (!isReplyTo(probe, reply) || question.accepts?.(reply) === false) return;
      if (!authentication.accepts(reply, payload)) return;
      finish({
        responder: source,
        adminDown: reply.state === 'adminDown',
        roundTripTime: Math.round((clock.now() - sentAt) * 1000),
        requiredMinRx: reply.requiredMinRx,
      });
    };
    timer.setAfter(question.timeout);
    const bytes = authentication.seal(probe);
    if (!bytes || !channel.send(bytes, question.ttl)) finish('not-sent');
  });
}
