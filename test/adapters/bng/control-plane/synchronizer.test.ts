import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  type Edit,
  emptyTables,
  formatRow,
  TABLE_NAMES,
  type TableSet,
} from '../../../../adapters/bng/control-plane/rows.js';
import {
  BATCH_SIZE,
  BATCHES_UNDER_WAY,
  Synchronizer,
} from '../../../../adapters/bng/control-plane/synchronizer.js';
import { Tables } from '../../../../adapters/bng/control-plane/tables.js';
import { RpcError } from '../../../../client/index.js';
import { textsOf } from '../../../support/netconf-client.js';

const copyOf = (tables: TableSet<string>) => structuredClone(tables);

function apply(held: TableSet<string>, batch: readonly Edit[]) {
  for (const { table, key, row, isNew } of batch) {
    if (isNew) expect(held[table].has(key)).toBe(false);
    if (row === undefined) held[table].delete(key);
    else held[table].set(key, row);
  }
}

describe('batches', () => {
  const configuration = fc.record({
    port: fc.constantFrom('p', 'q'),
    profile: fc.constantFrom('gold', 'silver'),
    /** Each user's address is its position, so users often swap. */
    users: fc.shuffledSubarray([...'abcdefgh']),
  });
  type Configuration = typeof configuration extends fc.Arbitrary<infer T> ? T : never;

  function tablesOf({ port, profile, users }: Configuration) {
    const all = emptyTables<string>();
    for (const name of 'pq')
      all.interface.set(name, formatRow('interface', { name, 'bas-enable': name === port }));
    all['qos-profile'].set(profile, formatRow('qos-profile', { name: profile }));
    users.forEach((id, address) =>
      all.user.set(
        id,
        formatRow('user', { id, interface: port, ipv4: { address }, qos: { profile } }),
      ),
    );
    return all;
  }

  function expectValid(held: TableSet<string>) {
    const used = (leaf: string) => textsOf([...held.user.values()].join(''), leaf);
    expect(new Set(used('address')).size).toBe(held.user.size);
    for (const name of used('profile')) expect(held['qos-profile'].has(name)).toBe(true);
    for (const name of used('interface')) expect(held.interface.get(name)).toContain('bas-enable');
  }

  it('keep a user plane valid at every step, from any tables to any others', () => {
    const steps = fc.array(fc.tuple(configuration, fc.nat(4)), { minLength: 1 });
    const property = fc.property(
      configuration,
      steps,
      fc.integer({ min: 3, max: 12 }),
      (first, later, size) => {
        const held = tablesOf(first);
        const tables = new Tables();
        tables.finishRead(copyOf(held));
        const underWay: Edit[][] = [];
        const step = () => {
          if (!tables.mayOverlap) for (const batch of underWay.splice(0)) tables.acknowledge(batch);
          underWay.push(tables.nextBatch(size));
          apply(held, underWay.at(-1)!);
          expectValid(held);
        };
        for (const [next, count] of later) {
          for (const table of TABLE_NAMES) tables.replace(table, tablesOf(next)[table]);
          for (let done = 0; done < count; done++) step();
        }
        for (let done = 0; done < 20; done++) step();
        expect(tables.pendingCount).toBe(0);
        expect(held).toEqual(tablesOf(later.at(-1)![0]));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('a refused user', () => {
  const at = (address: string) => formatRow('user', { id: 'u', ipv4: { address } });

  function sending(row: string | undefined) {
    const [tables, held] = [new Tables(), emptyTables<string>()];
    held.user.set('u', at('old'));
    tables.set('user', 'u', row);
    tables.finishRead(copyOf(held));
    return { tables, held, edit: tables.nextBatch(9)[0]! };
  }

  it('is offered its change again, and is not removed, after the user plane has been read', () => {
    const { tables, held, edit } = sending(at('new'));
    tables.refuse(edit, 'No.');
    tables.finishRead(held);
    expect(tables.nextBatch(9)).toMatchObject([{ key: 'u', row: at('new') }]);
  });

  it('is not set aside if it was made again while its removal was under way', () => {
    const { tables, edit } = sending(undefined);
    tables.set('user', 'u', at('new'));
    tables.refuse(edit, 'No.');
    expect(tables.nextBatch(9)).toMatchObject([{ key: 'u', row: at('new') }]);
  });
});

describe('a synchronizer', () => {
  const row = (id: string) => formatRow('user', { id });
  const refusal = (tag: string) =>
    new RpcError([{ type: 'application', severity: 'error', tag, message: 'No.' }]);

  /** The user plane starts with the users `old` and `kept`, and answers when `hooks` let it. */
  function start(count: number, hooks: { read?(): unknown; write?(keys: string[]): unknown } = {}) {
    const held = emptyTables<string>();
    const tables = new Tables();
    const sent: string[][] = [];
    for (const id of ['old', 'kept']) held.user.set(id, row(id));
    for (const [id, text] of held.user) tables.set('user', id, text);
    for (let n = 0; n < count; n++) tables.set('user', `${n}`, row(`${n}`));
    const channel = {
      claim: () => Promise.resolve(),
      async readTables() {
        const snapshot = copyOf(held);
        await hooks.read?.();
        return snapshot;
      },
      async write(batch: readonly Edit[]) {
        const keys = batch.map(({ key }) => key);
        sent.push(keys);
        await nextTurn();
        await hooks.write?.(keys);
        apply(held, batch);
      },
    };
    const synchronizer = new Synchronizer(channel, tables, { read() {}, progressed() {} });
    const stopping = new AbortController();
    const running = synchronizer.run(stopping.signal).catch((error) => error);
    onTestFinished(() => stopping.abort());
    const settled = () => expect.poll(() => synchronizer.isCurrent && tables.pendingCount).toBe(0);
    return { held, tables, sent, synchronizer, settled, running };
  }

  it('sends a removal, and then a single user, before the rest of a bulk load', async () => {
    const { tables, sent, settled } = start((BATCHES_UNDER_WAY + 2) * BATCH_SIZE, {
      write(keys) {
        if (keys !== sent[0]) return;
        tables.set('user', 'new', row('new'), true);
        tables.set('user', 'old', undefined);
      },
    });
    await settled();
    const shapes = sent.map((keys) => (keys.length > 1 ? keys.length : keys[0]));
    const first = new Array(BATCHES_UNDER_WAY).fill(BATCH_SIZE);
    expect(shapes).toEqual([...first, 'old', 'new', BATCH_SIZE, BATCH_SIZE]);
  });

  it('goes on with a bulk load around an entry that is refused', async () => {
    const { tables, held, settled } = start(5 * BATCH_SIZE, {
      write: (keys) => keys.includes('1777') && Promise.reject(refusal('invalid-value')),
    });
    await settled();
    expect([held.user.size, tables.refusedCount]).toEqual([5 * BATCH_SIZE + 1, 1]);
  });

  it('doubts every batch that was under way when the channel broke', async () => {
    const count = BATCHES_UNDER_WAY * BATCH_SIZE;
    const { tables, running } = start(count, { write: () => Promise.reject(new Error('lost')) });
    await running;
    for (let n = 0; n < count; n++) tables.set('user', `${n}`, undefined);
    expect(tables.nextBatch(Infinity)).toHaveLength(count);
  });

  it('sends a removal while the user plane is still being read', async () => {
    let answer = () => {};
    const { tables, sent, held, synchronizer, settled } = start(1, {
      read: () => new Promise<void>((resolve) => (answer = resolve)),
    });
    await nextTurn();
    tables.set('user', 'old', undefined);
    synchronizer.wake();
    await expect.poll(() => held.user.has('old')).toBe(false);
    // The answer still has the user, who is wanted again.
    tables.set('user', 'old', row('old'));
    answer();
    await settled();
    expect(sent.flat().sort()).toEqual(['0', 'old', 'old']);
  });

  it('singles out an entry that is refused, and delivers the others', async () => {
    const { tables, sent, held, settled } = start(BATCH_SIZE, {
      write: (keys) => keys.includes('777') && Promise.reject(refusal('invalid-value')),
    });
    await settled();
    expect(held.user.size).toBe(BATCH_SIZE + 1);
    expect(tables.syncOf('777')).toEqual({ sync: 'refused', reason: 'No.' });
    expect(sent.length).toBeLessThan(60);
  });

  it('removes nobody because the new address of another is refused', async () => {
    const moved = (id: string) => formatRow('user', { id, ipv4: { address: id } });
    const { tables, held, sent, synchronizer, settled } = start(0, {
      write: (keys) => keys.includes('old') && Promise.reject(refusal('invalid-value')),
    });
    await settled();
    for (const id of ['old', 'kept']) tables.set('user', id, moved(id));
    synchronizer.wake();
    await settled();
    expect([...held.user.values()]).toEqual([row('old'), moved('kept')]);
    expect(sent.flat().filter((key) => key === 'kept')).toHaveLength(2);

    tables.retryRefused();
    expect(tables.nextBatch(9)).toMatchObject([{ key: 'old', row: undefined }]);
  });

  it('blames no entry for a lock', async () => {
    const { sent, settled } = start(2, {
      write: () => sent.length === 1 && Promise.reject(refusal('in-use')),
    });
    await settled();
    expect(sent).toEqual([
      ['0', '1'],
      ['0', '1'],
    ]);
  });

  it('still removes a user whose creation got no answer', async () => {
    const { tables, running } = start(1, { write: () => Promise.reject(new Error('lost')) });
    expect(await running).toMatchObject({ message: 'lost' });
    tables.set('user', '0', undefined);
    expect(tables.nextBatch(9)).toMatchObject([{ table: 'user', key: '0', row: undefined }]);
  });
});
