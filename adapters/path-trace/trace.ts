import type { Clock } from '../runtime/engine/clock.js';
import { type Answer, ask, type Question } from '../sbfd/initiator/ask.js';
import type { ProbeChannel } from '../sbfd/initiator/sockets.js';
import { TRACE_DIAGNOSTIC } from './alert.js';
import type { Alert, Trace, TraceLimits } from './spec.js';

/** Within the minute that the agent gives an operation by default. */
const TIME_LIMIT_MS = 55_000;

/** Section 6.1 of the draft, with a rising TTL. `target` is in its canonical form. */
export async function tracePath(
  clock: Clock,
  channel: ProbeChannel,
  target: string,
  { discriminator, authentication }: Alert,
  { attempts, timeout, maxTtl, maxSilentHops }: TraceLimits,
): Promise<Trace> {
  const question: Omit<Question, 'ttl'> = {
    attempts,
    timeout,
    authentication,
    fields: { yourDiscriminator: discriminator, diagnostic: TRACE_DIAGNOSTIC, poll: true },
    accepts: (reply) => reply.final && reply.diagnostic === TRACE_DIAGNOSTIC,
  };
  const lastStart = clock.now() + TIME_LIMIT_MS - attempts * timeout;
  const hops: (Answer | undefined)[] = [];
  for (let ttl = 1, silent = 0; ttl <= maxTtl; ttl++) {
    if (clock.now() > lastStart) return { result: 'time-limit', hops };
    const outcome = await ask(clock, channel, { ...question, ttl });
    if (outcome === 'not-sent') return { result: outcome, hops };
    if (outcome === 'no-response') {
      hops.push(undefined);
      if (++silent === maxSilentHops) return { result: outcome, hops };
      continue;
    }
    silent = 0;
    if (outcome.responder === hops.at(-1)?.responder) return { result: 'same-responder', hops };
    hops.push(outcome);
    if (outcome.responder === target) return { result: 'target-reached', hops };
  }
  return { result: 'max-ttl', hops };
}
