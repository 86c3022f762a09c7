import { expect, it } from 'vitest';
import { MESSAGE } from '../../../adapters/pce/packet/codes.js';
import { all } from '../../../adapters/pce/packet/objects.js';
import { hopsOf, instantiated, type ScriptedReport } from '../../rig/scripted-pcc.js';
import { A, B, C, D, PCE, group, groupsIn } from './fixture.js';
import { BASE, EAST, PAIR, type PceTestbed, ROOT, WEST, WORKING } from './testbed.js';

/** RFC 9059. A part of adapter.test.ts, whose agent it shares. */
export function bidirectionalSuite(bed: PceTestbed) {
  const { configure, open, edit, state, lspsOfA } = bed;

  it('initiates a single-sided pair in one message', async () => {
    await configure({ lsp: [EAST, WEST], association: [PAIR] });
    const pcc = await open();
    const message = await pcc.expect(MESSAGE.initiate);
    expect(groupsIn(message)).toEqual([
      [4, 9, 0],
      [4, 9, 1],
    ]);
    expect(all(message.objects, 'ero').map(({ hops }) => hops[0]!.address)).toEqual([B, C]);

    // RFC 9059 5.5: the far end reports the reverse LSP as its own forward one.
    const [east, west] = instantiated(message);
    pcc.report(east!, west!);
    const more = [{ ...group(4, 9), source: PCE }];
    await open(
      [{ name: 'tail', plspId: 3, route: [D, C, A], delegate: false, tunnelId: 8, more }],
      D,
    );
    const members = async () => (await state())['reported-association']?.[0].member;
    await expect.poll(members).toMatchObject([{ reverse: false }, { reverse: true }, { peer: D }]);
  });

  it('co-routes a pair that exists, and then ends its association', async () => {
    await configure({ lsp: [EAST, WEST], association: [PAIR] });
    const pcc = await open();
    const reports = instantiated(await pcc.expect(MESSAGE.initiate));
    pcc.report(...reports);
    await expect.poll(lspsOfA).toHaveLength(2);
    await edit({ association: [{ id: 9, 'co-routed': true }] });
    const { objects } = await pcc.expect(MESSAGE.update);
    [
      [A, C, D],
      [D, C, A],
    ].forEach((route, i) => {
      const more = [all(objects, 'association')[i]!];
      pcc.report({ ...reports[i], route, srpId: all(objects, 'srp')[i]!.id, more });
    });
    await expect
      .poll(async () => (await state())['reported-association'])
      .toMatchObject([{ member: [{ 'co-routed': true }, { 'co-routed': true }] }]);
    await bed.rest.delete(`${ROOT}/association=9`);
    const last = await pcc.expect(MESSAGE.update);
    expect(all(last.objects, 'association')).toMatchObject([{ remove: true }, { remove: true }]);
  });

  it("associates two routers' own LSPs", async () => {
    const lsp = [EAST, { ...WEST, peer: D }].map((each) => ({
      ...each,
      'initiated-by': 'router',
    }));
    await configure({ lsp, association: [{ ...PAIR, type: 'double-sided' }] });
    const ends = [await open([WORKING]), await open([{ name: 'west', route: [D, C, A] }], D)];
    for (const pcc of ends) expect(groupsIn(await pcc.expect(MESSAGE.update))).toEqual([[5, 9, 0]]);
  });

  it.each([
    [4, 1],
    [5, 0],
  ])("gives each direction of a router's own pair of type %i its best path", async (type, bits) => {
    await configure();
    const east = { ...WORKING, route: [A, C, D], more: [group(type, 1)] };
    const west = { plspId: 2, name: 'west', route: [D, B, A], more: [group(type, 1, bits)] };
    const near = await open([east]);
    expect(hopsOf(await near.expect(MESSAGE.update))).toEqual([B, D]);
    const far = type === 4 ? near : await open([], D);
    far.report(west);
    const update = await far.expect(MESSAGE.update);
    expect([hopsOf(update), groupsIn(update)]).toEqual([[C, A], [[type, 1, bits]]]);
  });

  it('has a double-sided LSP follow the direction that is not delegated', async () => {
    await configure();
    const more = [group(5, 1, 2)];
    await open([{ ...WORKING, delegate: false, more }]);
    await expect.poll(lspsOfA).toHaveLength(1);
    const far = await open([{ name: 'west', route: [D, C, A], more }], D);
    expect(hopsOf(await far.expect(MESSAGE.update))).toEqual([B, A]);
  });

  it('initiates a co-routed double-sided pair at both ends', async () => {
    const association = [{ ...PAIR, type: 'double-sided', 'co-routed': true }];
    await configure({ lsp: [EAST, { ...WEST, peer: D }], association });
    const there = await (await open()).expect(MESSAGE.initiate);
    const back = await (await open([], D)).expect(MESSAGE.initiate);
    expect([hopsOf(there), hopsOf(back)]).toEqual([
      [C, D],
      [C, A],
    ]);
    expect([...groupsIn(there), ...groupsIn(back)]).toEqual([
      [5, 9, 2],
      [5, 9, 2],
    ]);
  });

  it("co-routes a router's own pair, and drops the group once it is stale", async () => {
    await configure();
    const pcc = await open([
      { ...WORKING, more: [group(4, 1, 2)] },
      { plspId: 2, name: 'west', route: [D, B, A], more: [group(4, 1, 3)] },
    ]);
    const { objects } = await pcc.expect(MESSAGE.update);
    expect(all(objects, 'ero').map(({ hops }) => hops[0]!.address)).toEqual([C, C]);
    pcc.socket.destroy();
    await expect.poll(lspsOfA).toMatchObject([{ stale: true }, { stale: true }]);
    expect((await state())['reported-association']).toMatchObject([{ type: 4, member: [{}, {}] }]);
    await open([WORKING]);
    await expect.poll(lspsOfA).toMatchObject([{ name: 'east', stale: false }]);
    expect((await state())['reported-association']).toBeUndefined();
  });

  it.each<[number, Partial<ScriptedReport>]>([
    [14, { plspId: 1, route: [A, B, D], more: [group(4, 2)] }],
    [15, { tunnelId: 8 }],
    [16, { setupType: 1 }],
    [17, { more: [group(4, 1)] }],
    [18, { more: [group(4, 1, 3)] }],
    [19, { route: [C, A] }],
    [1, { more: [group(3, 1)] }],
  ])('answers a report with error 26/%i', async (value, mistake) => {
    await configure();
    const pcc = await open([{ ...WORKING, delegate: false, more: [group(4, 1)] }]);
    const west = { plspId: 2, name: 'west', route: [D, C, A], more: [group(4, 1, 1)] };
    pcc.report({ ...west, delegate: false, ...mistake });
    expect(await pcc.expectError()).toEqual([26, value]);
    expect((await state())['reported-association']).toMatchObject([{ member: [{ name: 'east' }] }]);
  });

  it.each([
    ['Group', [EAST, WEST], [PAIR, { ...PAIR, id: 10 }]],
    ['Tunnel', [EAST, { ...WEST, peer: D }], [PAIR]],
    ['Path setup type', [EAST, { ...WEST, 'setup-type': 'segment-routing' }], [PAIR]],
    ['Endpoint', [EAST, { ...WEST, source: C }], [PAIR]],
    ['Direction', [EAST, WEST], [{ ...PAIR, type: 'double-sided' }]],
    [
      'Co-routed',
      [
        { ...EAST, hop: [B, D] },
        { ...WEST, hop: [C, A] },
      ],
      [{ ...PAIR, 'co-routed': true }],
    ],
  ])('refuses a commit with a mismatch: %s', async (kind, lsp, association) => {
    const { error } = await bed.rest.put(ROOT, { [ROOT]: { ...BASE, lsp, association } });
    expect(error['error-message']).toContain(`${kind} mismatch`);
  });
}
