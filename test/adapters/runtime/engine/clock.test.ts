import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, it } from 'vitest';
import { SystemClock } from '../../../../adapters/runtime/engine/system-clock.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { Random } from '../../../support/random.js';

it('expires each timer at its last deadline and no other, however it was moved', () => {
  const [clock, random] = [new FakeClock(), new Random(1)];
  const due = new Map<number, number>();
  let expiries = 0;
  const timers = Array.from({ length: 60 }, (_, id) =>
    clock.timer(() => {
      expect(clock.now()).toBe(due.get(id));
      due.delete(id);
      expiries++;
      if (random.chance(0.5)) meddle();
    }),
  );
  function meddle() {
    const id = random.below(timers.length);
    if (random.chance(0.2)) {
      timers[id].cancel();
      due.delete(id);
    } else {
      due.set(id, clock.now() + random.below(200));
      timers[id].setAt(due.get(id)!);
    }
    expect(timers[id].isSet).toBe(due.has(id));
  }
  for (let round = 0; round < 5000; round++) {
    meddle();
    clock.advance(random.below(5));
    expect(Math.min(...due.values())).toBeGreaterThan(clock.now());
  }
  expect(expiries).toBeGreaterThan(1000);
});

it('wakes for an earlier timer than it was waiting for, and never too soon', async () => {
  const clock = new SystemClock();
  const distant = clock.timer(() => expect.unreachable());
  distant.setAfter(2 ** 33);
  for (const delay of [20, 1, 0, 3]) {
    await new Promise(setImmediate);
    const deadline = clock.now() + delay;
    await new Promise<void>((resolve) => clock.timer(resolve).setAt(deadline));
    expect(clock.now()).toBeGreaterThanOrEqual(deadline);
  }
  distant.cancel();
});

it('delivers a packet that came during a stall before the timer that it would have put off', async () => {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  socket.connect(socket.address().port, '127.0.0.1');
  await once(socket, 'connect');
  const [clock, order] = [new SystemClock(), [] as string[]];
  socket.on('message', () => order.push('packet'));
  clock.timer(() => order.push('timer')).setAfter(5);
  socket.send('x');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
  await expect.poll(() => order).toEqual(['packet', 'timer']);
  socket.close();
});
