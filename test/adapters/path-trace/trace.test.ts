import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { AlertResponder } from '../../../adapters/path-trace/alert.js';
import { TraceQueue } from '../../../adapters/path-trace/trace-queue.js';
import { tracePath } from '../../../adapters/path-trace/trace.js';
import type { ProbeChannel } from '../../../adapters/sbfd/initiator/sockets.js';
import { hex } from '../../support/bytes.js';
import { FakeClock } from '../../support/fake-clock.js';
import { decoded } from '../bfd/simulation.js';
import { reflectorWith, replyOf } from '../sbfd/simulation.js';

const ALERT = 0x7f7f7f7f;

function alerted() {
  const reflector = reflectorWith();
  reflector.alerts.set(ALERT, new AlertResponder());
  return reflector;
}

it('answers diagnostic 31 with a Poll, and nothing else (sections 5 and 6.2)', () => {
  const answerTo = (start: string, to = '7f7f7f7f') =>
    replyOf(alerted(), hex(`${start}0318 00000007 ${to} 000f4240 00000000 00000000`));
  expect(answerTo('3f62')).toEqual(hex('3fd00318 7f7f7f7f 00000007 000f4240 00002710 00000000'));
  expect(['2062', '3e62', '3f42'].filter((start) => answerTo(start))).toEqual([]);
  // The code means nothing to an ordinary discriminator, and is not sent back by one.
  expect(answerTo('3f62', 'c0000202')?.[0]).toBe(0x20);
});

/** Traces to T over nodes that are named by a letter each, or `*` if silent. */
async function traceOver(
  path: string,
  { delay = 1, spoil = (reply: Buffer) => void reply, ...limits } = {},
) {
  const [clock, reflector] = [new FakeClock(), alerted()];
  const ttls: number[] = [];
  const channel: ProbeChannel = {
    claimDiscriminator: () => ttls.length + 1,
    send(bytes, ttl) {
      ttls.push(ttl);
      const [source, payload] = [path[ttl - 1] ?? path.at(-1)!, replyOf(reflector, bytes)!];
      spoil(payload);
      const deliver = () => channel.onReply?.(decoded(payload), { payload, source });
      if (source !== '*') clock.timer(deliver).setAfter(delay);
      return true;
    },
  };
  const all = { attempts: 2, timeout: 500, maxTtl: 30, maxSilentHops: 2, ...limits };
  const tracing = tracePath(clock, channel, 'T', { discriminator: ALERT }, all);
  for (;;) {
    const trace = await Promise.race([tracing, setImmediate()]);
    const hops = trace?.hops.map((hop) => hop?.responder ?? '*').join('');
    if (trace) return [trace.result, hops, ttls.join('')];
    clock.advance(clock.nextDeadline() - clock.now());
  }
}

it.each([
  ['ABCT', {}, 'target-reached', 'ABCT', '1234'],
  ['ABX', {}, 'same-responder', 'ABX', '1234'],
  ['A*B*T', {}, 'target-reached', 'A*B*T', '1223445'],
  ['AB*', {}, 'no-response', 'AB**', '123344'],
  ['ABABAB', { maxTtl: 5 }, 'max-ttl', 'ABABA', '12345'],
  ['*', { attempts: 5, timeout: 5000, maxSilentHops: 9 }, 'time-limit', '**', '1111122222'],
])('over %s with %j ends as %s, and probes no further', async (path, limits, ...expected) => {
  expect(await traceOver(path, limits)).toEqual(expected);
});

it.each([
  ['has no Final', { spoil: (reply: Buffer) => void (reply[1] = 0xc0) }],
  ['has another diagnostic', { spoil: (reply: Buffer) => void (reply[0] = 0x20) }],
  ['is from another discriminator', { spoil: (reply: Buffer) => void (reply[4] = 0) }],
  ['is late, and could pass for the next hop', { delay: 700 }],
])('takes no reply that %s', async (_, options) => {
  expect(await traceOver('AT', options)).toEqual(['no-response', '**', '1122']);
});

it('runs 8 traces at once, keeps 256 waiting, and one for a session', async () => {
  const queue = new TraceQueue();
  let [running, most, done] = [0, 0, 0];
  async function job() {
    most = Math.max(most, ++running);
    await setImmediate();
    running--;
    done++;
  }
  const taken = Array.from({ length: 600 }, (_, at) => queue.add(`${at >> 1}`, job));
  expect(taken.filter(Boolean)).toHaveLength(256);
  await expect.poll(() => done).toBe(256);
  expect(most).toBe(8);
});
