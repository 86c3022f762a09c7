import { describe, expect, it } from 'vitest';
import { Random } from '../../support/random.js';
import { Cluster, NODES, type Plan } from './simulation.js';

const MODES = ['node', 'per-service'] as const;
/** Sets A to D of section 2.1. */
const SETS: Plan[] = [
  { id: 0, primary: '1', backup: '2' },
  { id: 1, primary: '1', backup: '3' },
  { id: 2, primary: '1', backup: '2', revertive: true },
  { id: 3, primary: '1', backup: '3', revertive: true },
];

function started(failover: (typeof MODES)[number], plans = SETS) {
  const cluster = new Cluster(failover, [...plans]);
  cluster.run(() => cluster.start(...NODES));
  return cluster;
}

describe.each(MODES)('section 2.1, with %s failover', (mode) => {
  it('starts with the primary, and no backup is active meanwhile', () => {
    const cluster = started(mode);
    expect(cluster.active).toEqual(['1', '1', '1', '1']);
    expect(cluster.changes.filter(({ node }) => node !== '1')).toEqual([]);
    expect(cluster.said('2', '1')).toEqual(['0']);
  });

  it('gives a recovered primary only the revertive sets, until a backup fails', () => {
    const cluster = started(mode);
    cluster.run(() => cluster.kill('1'));
    expect(cluster.active).toEqual(['2', '3', '2', '3']);
    expect(cluster.packets.at(-1)!.bytes[0] & 31, 'Down keeps its own diagnostic').toBe(1);

    cluster.run(() => cluster.start('1'));
    expect(cluster.active).toEqual(['2', '3', '1', '1']);
    expect(
      cluster.changes.filter(({ id }) => id < 2),
      'not even for a moment',
    ).toEqual([]);
    expect([cluster.said('2', '1'), cluster.said('3', '1')]).toEqual([['30'], ['30']]);

    cluster.run(() => cluster.kill('2'));
    expect(cluster.changes).toEqual([{ node: '1', id: 0, state: 'active', reason: 'peer-down' }]);
    cluster.run(() => cluster.start('2'));
    expect(cluster.changes).toEqual([]);
    expect(cluster.active).toEqual(['1', '3', '1', '1']);
  });

  it('notices a primary that restarts within the detection time', () => {
    const cluster = started(mode);
    cluster.kill('1');
    cluster.run(() => cluster.start('1'));
    expect(cluster.active).toEqual(['2', '3', '1', '1']);
  });

  it('has the primary yield after a partition', () => {
    const cluster = started(mode);
    cluster.run(() => cluster.isolated.add('1'));
    expect(cluster.active).toEqual(['12', '13', '12', '13']);
    cluster.run(() => cluster.isolated.clear());
    expect(cluster.active).toEqual(['2', '3', '1', '1']);
    expect(cluster.changes).toContainEqual({
      node: '1',
      id: 0,
      state: 'standby',
      reason: 'out-lived',
    });
  });

  it.each(['1', '2'])('has node %s wait for a peer that never comes', (node) => {
    const cluster = new Cluster(mode, [SETS[0], SETS[2]]);
    cluster.start(node);
    cluster.clock.advance(4999);
    expect(cluster.active).toEqual(['', '']);
    cluster.clock.advance(1);
    expect(cluster.active).toEqual([node, node]);
  });
});

describe.each(MODES)(
  'beside a peer that does no more than the draft says, with %s failover',
  (mode) => {
    const PLANS = [0, 9].map((id) => ({ id, primary: '1', backup: '2' }));
    function beside(terse: string, plans = PLANS) {
      const cluster = new Cluster(mode, [...plans]);
      cluster.terse.add(terse);
      cluster.run(() => cluster.start('1', '2'));
      return cluster;
    }

    it.each(['1', '2'])('has one node active throughout, when that peer is node %s', (terse) => {
      const cluster = beside(terse);
      expect(cluster.active).toEqual(['1', '1']);
      expect(cluster.changes.filter(({ node }) => node === '2')).toEqual([]);
      cluster.run(() => cluster.kill('1'));
      cluster.run(() => cluster.start('1'));
      expect(cluster.said(terse, terse === '1' ? '2' : '1').at(-1)).toBe('0');
      expect([cluster.active, cluster.changes]).toEqual([['2', '2'], []]);
      cluster.run(() => cluster.kill('2'));
      cluster.run(() => cluster.start('2'));
      expect([cluster.active, cluster.changes]).toEqual([['1', '1'], []]);
    });

    if (mode === 'node') return;
    it('remembers a bitmap, but not for a later service', () => {
      const cluster = beside('2', [...PLANS, { id: 3, primary: '2', backup: '1' }]);
      cluster.run(() => cluster.setLink('1', 9, false));
      cluster.run(() => cluster.setLink('1', 9, true));
      expect(cluster.active).toEqual(['1', '2', '2']);
      cluster.plans.push({ id: 4, primary: '2', backup: '1' });
      cluster.run(() => cluster.start('1'));
      expect(cluster.changes).toEqual([]);
    });
  },
);

describe('section 2.2', () => {
  it('moves the only service there and back, which takes a bitmap with no bit set', () => {
    const cluster = started('per-service', [SETS[0]]);
    cluster.run(() => cluster.setLink('1', 0, false));
    expect([cluster.active, cluster.said('1', '2').at(-1)]).toEqual([['2'], '30 00']);
    cluster.run(() => cluster.setLink('1', 0, true));
    cluster.run(() => cluster.setLink('2', 0, false));
    expect([cluster.active, cluster.said('2', '1').slice(-2)]).toEqual([['1'], ['30 00', '0']]);
  });

  const PLANS = [0, 9, 23].map((id) => ({ id, primary: '1', backup: '2' }));

  it('moves one service while the session stays Up, and says so in the bitmap', () => {
    const cluster = started('per-service', PLANS);
    cluster.run(() => cluster.setLink('1', 9, false));
    expect(cluster.changes).toEqual([
      { node: '1', id: 9, state: 'failed', reason: 'interface-down' },
      { node: '2', id: 9, state: 'active', reason: 'peer-inactive' },
    ]);
    expect(cluster.packets.every(({ bytes }) => bytes[1] >> 6 === 3)).toBe(true);

    cluster.run(() => cluster.setLink('1', 9, true));
    expect(cluster.active).toEqual(['1', '2', '1']);
    expect([cluster.said('1', '2'), cluster.said('2', '1')]).toEqual([['30 800001'], ['30 0040']]);

    cluster.run(() => cluster.setLink('2', 9, false));
    expect(cluster.active).toEqual(['1', '1', '1']);
    expect([cluster.said('1', '2').at(-1), cluster.said('2', '1').at(-1)]).toEqual(['30', '0']);
  });

  it('gives a recovered primary what the bitmap leaves out', () => {
    const cluster = started('per-service', PLANS);
    cluster.setLink('2', 23, false);
    cluster.run(() => cluster.kill('1'));
    expect(cluster.active).toEqual(['2', '2', '']);
    cluster.run(() => cluster.start('1'));
    expect(cluster.changes).toEqual([{ node: '1', id: 23, state: 'active', reason: 'primary' }]);
  });

  it('takes a service that the primary could never provide', () => {
    const cluster = new Cluster('per-service', PLANS);
    cluster.setLink('1', 0, false);
    cluster.run(() => cluster.start('1', '2'));
    expect(cluster.active).toEqual(['2', '1', '1']);
  });

  it('applies neither to revertive services nor to node failover', () => {
    const [perService, node] = [started('per-service'), started('node')];
    perService.run(() => perService.setLink('1', 2, false));
    node.run(() => node.setLink('1', 0, false));
    expect([...perService.changes, ...node.changes]).toEqual([]);
  });
});

it.each([
  ['node', '2'],
  ['per-service', '1'],
] as const)(
  'with %s failover, a service that is added after a takeover starts on node %s',
  (mode, node) => {
    const cluster = started(mode, [SETS[0]]);
    cluster.kill('1');
    cluster.run(() => cluster.start('1'));
    cluster.plans.push({ id: 7, primary: '1', backup: '2' });
    cluster.run(() => cluster.start('1', '2'));
    expect(cluster.active).toEqual(['2', node]);
  },
);

it.each(MODES)('with %s failover, settles on exactly one active node after any history', (mode) => {
  for (let seed = 1; seed <= 100; seed++) {
    const random = new Random(seed);
    const plans = Array.from({ length: 8 }, (_, index) => {
      const [primary, backup] = random.shuffled(NODES);
      return { id: index * 5, primary, backup, revertive: random.chance(0.3) };
    });
    const cluster = new Cluster(mode, plans, random);
    cluster.start(...NODES);
    for (let step = 0; step < 25; step++) {
      const [node, { id }] = [random.pick(NODES), random.pick(plans)];
      random.pick<() => unknown>([
        () => cluster.kill(node),
        () => cluster.start(node),
        () => cluster.isolated.delete(node) || cluster.isolated.add(node),
        () => cluster.setLink(node, id, random.chance(0.5)),
        () => (cluster.loss = random.pick([0, 0.2, 0.5])),
      ])();
      cluster.clock.advance(random.pick([0, 1, 50, 400, 2000]));
    }
    cluster.loss = 0;
    cluster.isolated.clear();
    for (const { id, primary, backup } of plans)
      cluster.setLink(random.pick([primary, backup]), id, true);
    cluster.run(() => cluster.start(...NODES));
    const expected = plans.map(({ primary, backup, revertive }) =>
      expect.stringMatching(`^[${primary}${revertive ? '' : backup}]$`),
    );
    expect(cluster.active, `seed ${seed}`).toEqual(expected);
    cluster.run();
    expect(cluster.changes, `seed ${seed}`).toEqual([]);
  }
});
