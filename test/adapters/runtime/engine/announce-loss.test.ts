import { expect, it } from 'vitest';
import { announcingLoss } from '../../../../adapters/runtime/engine/announce-loss.js';

it('announces, once, the end of each session that was alive when the process died', () => {
  const heard: string[] = [];
  const listener = announcingLoss<string>({
    announce: (event) => heard.push(event),
    keyOf: (event) => event[0],
    isAlive: (event) => !event.endsWith('down'),
    lost: (last) => `${last}, lost`,
  });
  for (const event of ['a init', 'a up', 'b up', 'b down', 'c init']) listener.onEvent(event);
  listener.onLost();
  listener.onLost();
  expect(heard.slice(5)).toEqual(['a up, lost', 'c init, lost']);
});
