import { expect, it } from 'vitest';
import { forFirstRevision } from '../../../../adapters/bng/control-plane/first-revision.js';
import { formatRow } from '../../../../adapters/bng/control-plane/rows.js';
import { Tables } from '../../../../adapters/bng/control-plane/tables.js';

const rowWith = (qos: object, more = {}) => formatRow('user', { id: 'stream>', qos, ...more });

it.each([
  [
    { upstream: { pir: 20, cir: 10 }, downstream: { pir: 90, pbs: 5 }, profile: 'p' },
    { pir: 90, pbs: 5, profile: 'p' },
  ],
  [{ pir: 50, upstream: { pir: 20 } }, { pir: 50 }],
  [{ pir: 50, cir: 1, downstream: { pir: 70 } }, { pir: 70 }],
  [{ pir: 50 }, { pir: 50 }],
])('gives a user plane of the first release only the nodes that it knows: %j', (qos, plain) => {
  const tables = new Tables();
  tables.set('user', 'u', rowWith(qos, { 'outer-tag-type': 'dot1q' }));
  tables.translateWith(forFirstRevision);
  const batch = tables.nextBatch(9);
  expect(batch).toMatchObject([{ row: rowWith(plain) }]);
  tables.acknowledge(batch);
  tables.translateWith(undefined);
  expect(tables.nextBatch(9)).toMatchObject([{ row: rowWith(qos, { 'outer-tag-type': 'dot1q' }) }]);
});

it('does not take a user away for a change that its user plane will never have', () => {
  const tables = new Tables();
  tables.set('user', 'u', rowWith({}));
  tables.acknowledge(tables.nextBatch(9));
  tables.set('user', 'u', rowWith({}, { interface: 'other' }));
  const batch = tables.nextBatch(9);
  tables.refuse(batch[0]!, 'No.', true);
  tables.retryRefused();
  expect(tables.nextBatch(9)).toEqual(batch);
});
