import { expect, it } from 'vitest';
import { Mirror } from '../../../../adapters/runtime/delegation/mirror.js';
import type { Row } from '../../../../adapters/runtime/delegation/protocol.js';
import { rowsIn } from '../../../../adapters/runtime/delegation/rows.js';

const [LINK, NEIGHBOR] = ['/m:link', '/m:link/ipv4/neighbor'];

it('finds the steps from what a kept worker has to what a new agent has', () => {
  const mirror = new Mirror([LINK, NEIGHBOR]);
  const same: Row = [LINK, ['a'], { mtu: 1 }];
  mirror.update([same, [LINK, ['b'], { mtu: 1 }], [NEIGHBOR, ['a', 'x'], {}]]);
  const fresh: Row[] = [
    [LINK, ['b'], { mtu: 2 }],
    [NEIGHBOR, ['a', 'y'], {}],
  ];
  const [removals, updates] = mirror.stepsTo([structuredClone(same), ...fresh]);
  expect([removals, updates]).toEqual([[[NEIGHBOR, ['a', 'x']]], fresh]);
  expect(mirror.update(updates)(LINK)).toMatchObject([
    { kind: 'changed', before: { mtu: 1 }, after: { mtu: 2 } },
  ]);
});

it('does not read a list that has rows of its own for the entry around it', () => {
  const mirror = new Mirror([LINK, NEIGHBOR]);
  const ipv4 = {
    mtu: 1,
    get neighbor() {
      throw new Error('It was read.');
    },
  };
  mirror.update([[LINK, ['a'], { ipv4 }]]);
  expect([...rowsIn(mirror, [LINK, NEIGHBOR])]).toEqual([[LINK, ['a'], { ipv4: { mtu: 1 } }]]);
});
