import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Relief } from '../../../agent/cluster/relief.js';

it('keeps a leader whose peers no standby reaches either', async () => {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const peers = [{ host: '127.0.0.1', port: (server.address() as AddressInfo).port }];
  const notes = new Map<string, string | undefined>();
  const reads: string[] = [];
  const store = {
    readNote: async (name: string) => (reads.push(name), notes.get(name)),
    writeNote: async (name: string, text?: string) => void notes.set(name, text),
  };
  const resign = vi.fn();
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const [leader] = (['leader', 'standby'] as const).map(
    (role) => new Relief(store, { status: { role, term: 1 }, resign }),
  );
  onTestFinished(() => void (vi.useRealTimers(), server.close()));
  const round = () => {
    leader!.yieldToOneWhoReaches(peers);
    vi.advanceTimersToNextTimer();
    return reads.filter((name) => name === 'offer').length;
  };
  await expect.poll(round).toBeGreaterThan(3);
  expect([notes.has('plea'), notes.has('offer'), resign.mock.calls]).toEqual([true, false, []]);
});
