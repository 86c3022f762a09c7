import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MESSAGE } from '../../../adapters/pce/packet/codes.js';
import { all, first, type PcepObject } from '../../../adapters/pce/packet/objects.js';
import { hopsOf, instantiated, type ScriptedReport, srpIdOf } from '../../rig/scripted-pcc.js';
import { hex } from '../../support/bytes.js';
import { A, B, bandwidth, C, D, group, link, lsp, TestPce, type TestRouter } from './fixture.js';

const EAST: ScriptedReport = { name: 'east', route: [A, B, D] };
const BY_C = { ...EAST, route: [A, C, D] };

/** Carries out every order for LSPs from A, until no more come. Returns how many there were. */
function obedient(pce: TestPce, router: TestRouter) {
  let nextId = 1;
  return async () => {
    for (let orders = 0; ;) {
      await pce.settle();
      const messages = router.take();
      if (messages.length === 0) return orders;
      orders += messages.length;
      expect(orders).toBeLessThan(1000);
      for (const message of messages) {
        const { plspId } = first(message.objects, 'lsp')!;
        const route = [A, ...((hopsOf(message) ?? [D]) as string[])];
        const { id: srpId, remove } = first(message.objects, 'srp')!;
        const more = all(message.objects, 'bandwidth');
        if (plspId === 0) router.report(...instantiated(message, nextId++));
        else router.report({ plspId, srpId, remove, route, more, create: true });
      }
    }
  };
}

describe('an order', () => {
  it('initiates, updates and removes, with no P flag (RFC 8281, figure 1)', async () => {
    const pce = new TestPce();
    const router = pce.open();
    pce.commit({ lsps: [lsp('east', { bandwidth: 8 })] });
    await pce.settle();
    expect(router.takeBytes()).toEqual([
      hex(
        '200c0048 2110000c 00000000 00000001 20100010 00000009 00110004 65617374',
        '0410000c 7f000002 7f000005 07100014 01087f00 00032000 01087f00 00052000',
        '05100008 447a0000',
      ),
    ]);
    router.report({ ...EAST, srpId: 1, plspId: 5, create: true, more: [bandwidth(8)] });
    pce.commit({ lsps: [lsp('east', { hops: [D] })] });
    await pce.settle();
    expect(router.takeBytes()).toEqual([
      hex(
        '200b002c 2110000c 00000000 00000002 20100008 00005009',
        '0710000c 01087f00 00052000 05100008 00000000',
      ),
    ]);
    router.report({ srpId: 2, plspId: 5, route: [A, D], create: true });
    pce.commit({}, { lsps: [lsp('east')] });
    await pce.settle();
    expect(router.takeBytes()).toEqual([
      hex('200c0018 2110000c 00000001 00000003 20100008 00005001'),
    ]);
  });

  it('has the R flag of TLV 54 in bit 31, and the C flag in bit 30', async () => {
    const pce = new TestPce();
    const router = pce.open();
    pce.commit({
      lsps: [lsp('west', { source: D, destination: A }), lsp('east')],
      pairs: [{ id: 9, type: 4, coRouted: true, forward: 'east', reverse: 'west' }],
    });
    await pce.settle();
    const groups = router
      .takeBytes()[0]!
      .toString('hex')
      .match(/28100018.{40}/g)!;
    expect(groups.map((each) => hex(each))).toEqual([
      hex('28100018 00000000 00040009 7f000001 00360004 00000002'),
      hex('28100018 00000000 00040009 7f000001 00360004 00000003'),
    ]);
  });

  it('is repeated after the retry interval, and not before', async () => {
    const pce = new TestPce();
    pce.commit({ lsps: [lsp('east')] });
    const router = pce.open();
    await pce.settle(11_000);
    expect(pce.engine.configuredLsp('east')?.problem).toBe('no answer came in 10 s');
    await pce.settle(29_000);
    expect(router.take()).toHaveLength(1);
    await pce.settle(2000);
    expect(router.take()).toHaveLength(1);
  });

  it('prompts a router to signal a failed path again, once in an interval', async () => {
    const pce = new TestPce();
    const router = pce.open([{ ...EAST, status: 'down' }]);
    await pce.settle();
    router.report({ ...EAST, srpId: srpIdOf(router.take()[0]!), status: 'going-up' });
    await pce.settle();
    router.report({ ...EAST, status: 'down', errorCode: 8 });
    await pce.settle(29_000);
    expect(router.take()).toEqual([]);
    await pce.settle(2000);
    expect(router.take().map(hopsOf)).toEqual([[B, D]]);
  });

  it('keeps the priorities of a delegated LSP, and leaves one with affinities alone', async () => {
    const lspa = (affinity: string): PcepObject => ({
      kind: 'other',
      objectClass: 9,
      objectType: 1,
      body: hex(affinity, '00000000 00000000 03030000'),
    });
    const pce = new TestPce();
    const router = pce.open([
      { ...BY_C, more: [lspa('00000000')] },
      { ...BY_C, plspId: 2, name: 'red', more: [lspa('00000001')] },
    ]);
    await pce.settle();
    expect(router.take()).toMatchObject([{ objects: [{}, { plspId: 1 }, {}, lspa('00000000')] }]);
  });

  it('names no group of a type that the router did not announce', async () => {
    const pce = new TestPce();
    const router = pce.open([{ ...BY_C, more: [group(5, 1)] }], { associationTypes: undefined });
    await pce.settle();
    expect(router.take()[0]!.objects.map(({ kind }) => kind)).toEqual(['srp', 'lsp', 'ero']);
  });

  it('fails if it cannot fit in a message', async () => {
    const pce = new TestPce();
    pce.commit({ lsps: [lsp('east', { pceInitiated: false, hops: Array(255).fill(C) })] });
    const huge = { ...group(5, 1), tlvs: [{ type: 31, value: Buffer.alloc(65_000) }] };
    const router = pce.open([{ ...EAST, more: [huge] }]);
    await pce.settle();
    expect(router.take()).toEqual([]);
    expect(pce.engine.configuredLsp('east')?.problem).toContain('too long');
  });

  it('removes, after a restart, what was deleted while the router was away', async () => {
    const before = new TestPce();
    before.commit({ lsps: [lsp('east')] });
    before.commit({}, { lsps: [lsp('east')] });
    before.engine.stop();
    await before.settle();
    const pce = new TestPce({}, before.stored);
    const router = pce.open([{ ...EAST, create: true }]);
    expect(await obedient(pce, router)()).toBe(1);
    expect([pce.reported('east'), pce.stored]).toEqual([undefined, []]);
  });

  it('goes to a peer whose removal was undone', async () => {
    const pce = new TestPce();
    const peers = [{ address: A, maxLsps: 10 }];
    pce.commit({ lsps: [lsp('east')] });
    pce.commit({}, { peers });
    pce.commit({ peers });
    const router = pce.open();
    await pce.settle();
    expect(router.take()).toMatchObject([{ type: MESSAGE.initiate }]);
  });
});

describe('a change', () => {
  const firstHopOf = (pce: TestPce, name: string) => pce.reported(name)?.working?.hops[0]?.address;

  it('costs computations only for the LSPs that it can concern', async () => {
    const pce = new TestPce();
    const obey = obedient(pce, pce.open());
    const many = Array.from({ length: 200 }, (_, index) => lsp(`lsp${index}`));
    pce.commit({ lsps: [...many, lsp('near', { destination: C })] });
    expect(await obey()).toBe(201);
    async function costOf(...change: Parameters<TestPce['commit']>) {
      pce.engine.counters.computations = 0;
      pce.commit(...change);
      return { orders: await obey(), computations: pce.engine.counters.computations };
    }
    // One finds the path, and one confirms it when it is reported.
    expect(await costOf({ lsps: [lsp('new')] })).toEqual({ orders: 1, computations: 2 });
    expect(await costOf({}, { lsps: [lsp('new')] })).toEqual({ orders: 1, computations: 0 });
    expect(await costOf({ links: [link(A, C, 11)] })).toEqual({ orders: 0, computations: 1 });
    expect(await costOf({}, { links: [link(C, D)] })).toEqual({ orders: 0, computations: 0 });
    expect(await costOf({ nodes: [{ id: '10.0.0.1' }] })).toEqual({ orders: 0, computations: 0 });
    expect(await costOf({ links: [link(A, D, 1)] })).toMatchObject({ orders: 200 });
  });

  it('gives freed bandwidth to an LSP that went without', async () => {
    const pce = new TestPce();
    const obey = obedient(pce, pce.open());
    pce.commit({ lsps: ['one', 'two', 'three'].map((name) => lsp(name, { bandwidth: 800 })) });
    await obey();
    pce.commit({}, { lsps: [lsp('one')] });
    await obey();
    expect([firstHopOf(pce, 'two'), firstHopOf(pce, 'three')]).toEqual([B, C]);
    pce.commit({ links: [link(A, B, 1, 1600)] });
    await obey();
    expect(firstHopOf(pce, 'three')).toBe(B);
    pce.commit({ links: [link(A, B, 1, 1000)] });
    expect(await obey()).toBe(1);
  });

  it('by a switch-over takes the other direction of a co-routed pair along', async () => {
    const pce = new TestPce();
    pce.commit({ lsps: [lsp('east', { pceInitiated: false })] });
    const router = pce.open([
      { ...EAST, more: [group(4, 1, 2), group(65280, 1)] },
      { plspId: 2, name: 'west', route: [D, B, A], more: [group(4, 1, 3)] },
    ]);
    const steps = pce.engine.makeBeforeBreak('east');
    for (const step of [() => steps.signalTrial([C, D]), () => steps.switchOver(2)]) {
      await pce.settle();
      expect(router.take()).toEqual([]);
      const done = step();
      router.report({ ...BY_C, lspId: 2, srpId: srpIdOf(router.take()[0]!) });
      await done;
    }
    await pce.settle();
    expect(router.take().map(hopsOf)).toEqual([[C, A]]);
  });

  it('leaves nothing that planning for every LSP again would move', async () => {
    const PAIRS = [
      [A, B],
      [B, D],
      [A, C],
      [C, D],
      [B, C],
      [A, D],
    ] as const;
    const links = fc
      .tuple(
        fc.constantFrom(...PAIRS),
        fc.integer({ min: 1, max: 9 }),
        fc.constantFrom(500, 1000, Infinity),
      )
      .map(([[from, to], metric, room]) => ({ links: [link(from, to, metric, room)] }));
    const lsps = fc
      .tuple(fc.constantFrom(...'pqrst'), fc.constantFrom(0, 300, 500, 800))
      .map(([name, bandwidth]) => ({ lsps: [lsp(name, { bandwidth })] }));
    const steps = fc.array(fc.tuple(fc.oneof(links, lsps), fc.nat(3)), {
      maxLength: 25,
      size: 'max',
    });
    const property = fc.asyncProperty(steps, async (changes) => {
      const pce = new TestPce();
      const obey = obedient(pce, pce.open());
      for (const [entries, keeps] of changes) {
        if (keeps) pce.commit(entries);
        else pce.commit({}, entries);
        await obey();
        pce.engine.touchPeer(A);
        expect(await obey()).toBe(0);
      }
    });
    await fc.assert(property, { numRuns: 100, seed: 8231 });
  });
});
