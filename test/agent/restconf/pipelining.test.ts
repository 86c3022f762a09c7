import { EventEmitter, once } from 'node:events';
import { PassThrough } from 'node:stream';
import { expect, it } from 'vitest';
import { boundPipelining } from '../../../agent/restconf/pipelining.js';

it('drops the connection that makes too many requests wait, and no other', async () => {
  const server = new EventEmitter();
  boundPipelining(server as never);
  const send = (socket: PassThrough, count: number) =>
    Array.from({ length: count }, () => {
      const response = new EventEmitter();
      server.emit('request', { socket }, response);
      return response;
    });
  const [greedy, modest] = [new PassThrough(), new PassThrough()];
  send(greedy, 2049)[0].emit('finish');
  send(greedy, 1);
  send(modest, 1);
  expect([greedy.destroyed, modest.destroyed]).toEqual([false, false]);
  send(greedy, 1);
  await once(greedy, 'close');
  send(modest, 2048);
  expect(modest.destroyed).toBe(false);
});
