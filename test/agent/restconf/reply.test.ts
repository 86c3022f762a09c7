import { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { writePieces } from '../../../agent/restconf/reply.js';

function setUp(hasRoom: boolean) {
  const response = Object.assign(new EventEmitter(), { destroyed: false, write: () => hasRoom });
  const progress = { made: 0 };
  function* pieces() {
    while (++progress.made < 100) yield 'piece';
  }
  const done = writePieces(response as unknown as ServerResponse, pieces());
  return { response, progress, done };
}

it('makes no piece while the client has no room, and few once it has left', async () => {
  const { response, progress, done } = setUp(false);
  for (let turn = 0; turn < 5; turn++) await nextTurn();
  expect(progress.made).toBe(1);
  response.destroyed = true;
  response.emit('close');
  await done;
  expect(progress.made).toBe(2);
});

it('lets the event loop turn between pieces, however fast the client is', async () => {
  const { progress, done } = setUp(true);
  await nextTurn();
  expect(progress.made).toBe(2);
  await done;
});
