import { describe, expect, it } from 'vitest';
import { u16 } from '../../../adapters/pce/packet/bytes.js';
import { MESSAGE } from '../../../adapters/pce/packet/codes.js';
import type { PcepObject } from '../../../adapters/pce/packet/objects.js';
import { DEVICE_NEEDS } from '../../rig/device.js';
import { whileStopped } from '../../rig/engine.js';
import { hopsOf, instantiated, ScriptedPcc, srpIdOf } from '../../rig/scripted-pcc.js';
import { dissect } from '../../rig/tshark.js';
import { waitFor } from '../../rig/wait.js';
import { hex } from '../../support/bytes.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';
import { bidirectionalSuite } from './bidirectional-suite.js';
import { A, B, C, D, PCE, group } from './fixture.js';
import { makeBeforeBreakSuite } from './make-before-break-suite.js';
import { BASE, EAST, PAIR, ROOT, usePce, WEST, WORKING } from './testbed.js';

describeNeeding([...DEVICE_NEEDS, program('tshark')], 'the PCE', () => {
  const bed = usePce();
  const { rig, routers, configure, connect, open, edit, state, lspsOfA, problem } = bed;

  it('talks to configured peers only, and to each once', async () => {
    await configure();
    const stranger = await connect(B);
    await waitFor('the stranger to be cut off', () => stranger.closed);
    expect(stranger.bytes).toHaveLength(0);
    const pcc = await open();
    expect(await (await connect()).expectError()).toEqual([9, 1]);
    await bed.rest.delete(`${ROOT}/peer=${A}`);
    await pcc.expect(MESSAGE.close);
  });

  it('initiates LSPs within the bandwidth, and removes one', async () => {
    await configure({
      lsp: [
        { ...EAST, bandwidth: 800 },
        { ...EAST, name: 'more', bandwidth: 800 },
      ],
    });
    const pcc = await open();
    const [one, two] = [await pcc.expect(MESSAGE.initiate), await pcc.expect(MESSAGE.initiate)];
    expect([hopsOf(one), hopsOf(two)]).toEqual([
      [B, D],
      [C, D],
    ]);
    const more: PcepObject[] = [{ kind: 'bandwidth', bytesPerSecond: 100_000 }];
    pcc.report({ ...WORKING, srpId: srpIdOf(one), create: true, more });
    await expect
      .poll(lspsOfA)
      .toMatchObject([{ name: 'east', bandwidth: 800, 'pce-initiated': true }]);
    await bed.rest.delete(`${ROOT}/lsp=east`);
    expect((await pcc.expect(MESSAGE.initiate)).objects).toMatchObject([
      { remove: true },
      { plspId: 1 },
    ]);
  });

  it('notifies a session, a refusal and a report', async () => {
    await configure({ lsp: [EAST] });
    const events = await bed.rest.events('/restconf/streams/NETCONF/json');
    const pcc = await open();
    const { objects } = await pcc.expect(MESSAGE.initiate);
    pcc.send(MESSAGE.error, objects[0]!, { kind: 'error', type: 24, value: 1 });
    await expect.poll(problem).toContain('24/1');
    pcc.report({ ...WORKING, name: 'own', delegate: false });
    const seen = [];
    while (seen.length < 4)
      seen.push(JSON.parse((await events.next())!)['ietf-restconf:notification']);
    expect(seen).toMatchObject([
      { 'yangway-pce:session-changed': { peer: A, state: 'synchronizing' } },
      { 'yangway-pce:session-changed': { state: 'up' } },
      { 'yangway-pce:lsp-failed': { name: 'east', reason: expect.stringContaining('24/1') } },
      { 'yangway-pce:lsp-changed': { name: 'own', status: 'up', 'lsp-id': 1, delegated: false } },
    ]);
    expect((await state()).peer[0].session['last-received-error']).toContain('24/1');
    events.close();
  });

  it("opens a session, keeps it alive and answers while the agent's thread stands still", async () => {
    await configure({ timers: { ...BASE.timers, keepalive: 1 } });
    await whileStopped(bed.agent.pid, async () => {
      const pcc = await open();
      const keepalives = () => pcc.bytes.toString('hex').match(/20020004/g)?.length;
      await expect.poll(keepalives).toBeGreaterThanOrEqual(2);
      pcc.send(
        MESSAGE.request,
        { kind: 'rp', mandatory: true, id: 3, setupType: 0 },
        { kind: 'endPoints', mandatory: true, source: A, destination: D },
      );
      expect(hopsOf(await pcc.expect(MESSAGE.reply))).toEqual([B, D]);
    });
    expect((await state()).peer[0].session.state).toBe('up');
  });

  it('keeps its sessions through a restart with kept engines', async () => {
    const keeping = ['--keep-engines', '60'];
    await bed.restart(keeping);
    await configure();
    const [pcc, other] = [await open([WORKING]), await open([], D)];
    await bed.restart(keeping, 'SIGKILL');
    await expect.poll(lspsOfA).toMatchObject([{ name: 'east' }]);
    await bed.rest.delete(`${ROOT}/peer=${D}`);
    await other.expect(MESSAGE.close);
    expect(pcc.closed).toBe(false);
    await bed.restart([]);
  });

  it('adopts an orphan', async () => {
    await configure({ lsp: [EAST] });
    const pcc = await open([{ ...WORKING, create: true, delegate: false }]);
    expect((await pcc.expect(MESSAGE.initiate)).objects).toMatchObject([
      { remove: false },
      { plspId: 1 },
    ]);
  });

  it('removes an LSP that was deleted while its router was away, and no other', async () => {
    await configure({ lsp: [EAST] });
    await bed.rest.delete(`${ROOT}/lsp=east`);
    const own = { plspId: 2, name: 'own', route: [A, C, D], create: true };
    const pcc = await open([{ ...WORKING, create: true }, own]);
    expect((await pcc.expect(MESSAGE.initiate)).objects).toMatchObject([
      { remove: true },
      { plspId: 1 },
    ]);
    expect(hopsOf(await pcc.expect(MESSAGE.update))).toEqual([B, D]);
  });

  it('answers requests', async () => {
    await configure();
    const pcc = await open();
    const rp = {
      kind: 'rp',
      mandatory: true,
      id: 3,
      setupType: 0,
    } as const;
    const ends = { kind: 'endPoints', mandatory: true, source: A, destination: D } as const;
    const metric = { kind: 'metric', type: 2, bound: false, computed: true, value: 0 } as const;
    const ask = (...objects: PcepObject[]) => {
      pcc.send(MESSAGE.request, ...objects);
      return pcc.expect(MESSAGE.reply);
    };
    expect((await ask({ ...rp, setupType: 1 }, ends, metric)).objects).toMatchObject([
      { id: 3 },
      { hops: [{ label: 101 }, { label: 103 }] },
      { value: 11 },
    ]);
    expect(hopsOf(await ask(rp, ends, { kind: 'bandwidth', bytesPerSecond: 1e6 }))).toEqual([C, D]);
    expect(hopsOf(await ask(rp, ends, group(5, 1, 2)))).toEqual([C, D]);
    expect((await ask(rp, ends, { ...metric, bound: true, value: 10 })).objects[1]!.kind).toBe(
      'noPath',
    );
    expect((await ask(rp, { ...ends, destination: PCE })).objects[1]).toMatchObject({
      unknownDestination: true,
    });
    pcc.send(MESSAGE.request, rp);
    expect(await pcc.expectError()).toEqual([6, 3]);
  });

  it('ends a session that reports too much, or fails to synchronize', async () => {
    await configure({ peer: [{ address: A, 'max-lsps': 0 }, { address: D }] });
    const [greedy, nameless] = [await open([WORKING]), await open([{ route: [D, A] }], D)];
    await greedy.expect(MESSAGE.notification);
    expect(await nameless.expectError()).toEqual([10, 8]);
    for (const pcc of [greedy, nameless]) await pcc.expect(MESSAGE.close);
  });

  it('speaks IPv6 throughout', async () => {
    const [near, middle, far] = ['2001:db8::a', '2001:db8::b', '2001:db8::d'];
    await configure({
      address: '0:0::1',
      peer: [{ address: '::0:1' }],
      topology: {
        node: [near, '2001:DB8:0::B', far].map((id) => ({ 'router-id': id })),
        link: [
          { from: near, to: middle },
          { from: middle, to: far },
        ],
      },
      lsp: [
        { name: 'east', peer: '::1', source: near, destination: far },
        { name: 'west', peer: '::1', source: far, destination: near },
      ],
      association: [PAIR],
    });
    const pcc = await ScriptedPcc.connect('::1', '::1');
    routers.push(pcc);
    const message = await (await pcc.open()).expect(MESSAGE.initiate);
    const [a, b, d] = ['a', 'b', 'd'].map((last) => `20010db8 00000000 00000000 0000000${last}`);
    expect(pcc.bytes.toString('hex')).toContain(
      hex(
        `04200024 ${a} ${d}`,
        `0710002c 0214 ${b} 8000 0214 ${d} 8000`,
        '28200024 00000000 00040009 00000000 00000000 00000000 00000001 00360004 00000000',
      ).toString('hex'),
    );
    pcc.report(...instantiated(message));
    await expect.poll(state).toMatchObject({
      peer: [{ 'reported-lsp': [{ source: near, instance: [{ hop: [middle, far] }] }, {}] }],
      'reported-association': [{ source: '::1', member: [{}, {}] }],
    });
  });

  it('computes only the path that a commit concerns, and counts it', async () => {
    const scrape = async () => (await bed.rest.send('GET', '/metrics')).text;
    const computations = async () =>
      Number(/^yangway_pce_path_computations_total (\d+)/m.exec(await scrape())![1]);
    const lsp = Array.from({ length: 20 }, (_, index) => ({ ...EAST, name: `lsp${index}` }));
    await configure({ lsp: [...lsp, { ...WEST, peer: D }] });
    const pcc = await open(
      lsp.map(({ name }, i) => ({ ...WORKING, name, plspId: i + 1, create: true })),
    );
    await expect.poll(scrape).toContain('yangway_pce_lsp_problems 1\n');
    const before = await computations();
    await edit({ lsp: [EAST], peer: [{ address: A, description: 'edge' }] });
    await pcc.expect(MESSAGE.initiate);
    expect((await computations()) - before).toBe(1);
    expect((await scrape()).split('\n')).toEqual(
      expect.arrayContaining([
        'yangway_pce_sessions{state="up"} 1',
        'yangway_pce_sessions{state="down"} 1',
        'yangway_pce_reported_lsps{status="up"} 20',
        expect.stringMatching(/^yangway_pce_messages_total{direction="sent",type="initiate"} \d/),
      ]),
    );
  });

  it('keeps its sessions when it cannot listen on a new address', async () => {
    await configure({ lsp: [EAST] });
    const pcc = await open([{ ...WORKING, create: true }]);
    const { error } = await bed.rest.put(ROOT, { [ROOT]: { ...BASE, address: '192.0.2.1' } });
    expect(error['error-message']).toContain('cannot listen on 192.0.2.1');
    await expect.poll(state).toMatchObject({ lsp: [{ state: { status: 'up' } }] });
    expect(pcc.closed).toBe(false);
  });

  it.each<[string, object]>([
    ['Endpoint mismatch', { lsp: [{ name: 'west', source: C }] }],
    ['Group mismatch', { association: [{ ...PAIR, id: 10 }] }],
    ['outside the association-range', { 'association-range': { start: 1, count: 8 } }],
    ['cannot reach ::1', { address: '::1' }],
    ['cannot reach 127.0.0.1', { peer: [{ address: '::1' }] }],
    ['not a unicast address', { address: '0.0.0.0' }],
    ['differ in address family', { lsp: [{ ...EAST, name: 'new', destination: '::1' }] }],
    ['start after the source', { lsp: [{ name: 'east', hop: [A] }] }],
  ])('refuses an edit of a valid configuration: %s', async (message, config) => {
    await configure({ lsp: [EAST, WEST], association: [PAIR] });
    expect((await edit(config)).error['error-message']).toContain(message);
  });

  it('refuses to take away the label of a hop', async () => {
    await configure({ lsp: [{ ...EAST, 'setup-type': 'segment-routing', hop: [B, D] }] });
    const { error } = await bed.rest.delete(`${ROOT}/topology/node=${B}/sid-label`);
    expect(error['error-message']).toContain(`The hop ${B} is not a node with a sid-label`);
  });

  describe('with bidirectional LSPs', () => bidirectionalSuite(bed));
  describe('with make-before-break', () => makeBeforeBreakSuite(bed));

  it('has sent nothing that tshark finds fault with', async () => {
    const messages = [];
    for (const { bytes } of routers) {
      for (let at = 0; at < bytes.length;) {
        messages.push(bytes.subarray(at, (at += bytes.readUInt16BE(at + 2))));
      }
    }
    const frames = messages.map((message, index) => ({
      time: index,
      outgoing: true,
      bytes: Buffer.concat([
        u16(0x0200, 0, 1, 0x0200, 0, 2, 0x0800),
        u16(0x4500, 40 + message.length, 0, 0, 0x4006, 0, 0x0a00, 1, 0x0a00, 2),
        u16(4189, 20_000 + index, 0, 1, 0, 1, 0x5018, 0xffff, 0, 0),
        message,
      ]),
    }));
    const fields = [
      'pcep.msg',
      '_ws.expert',
      'pcep.association.type',
      'pcep.subobj.sr.sid.label',
      'pcep.subobj.ipv6.ipv6',
    ] as const;
    const rows = await dissect(rig, frames, { filter: 'pcep', fields });
    const seen = (field: (typeof fields)[number]) => [...new Set(rows.map((row) => row[field]))];
    expect(rows).toHaveLength(messages.length);
    expect(rows.filter((row) => row['_ws.expert'])).toEqual([]);
    expect(
      seen('pcep.msg')
        .map(Number)
        .sort((a, b) => a - b),
    ).toEqual([1, 2, 4, 5, 6, 7, 11, 12]);
    expect(seen('pcep.association.type')).toEqual(expect.arrayContaining(['4,4', '5', '65280']));
    expect(seen('pcep.subobj.sr.sid.label')).toContain('101,103');
    expect(seen('pcep.subobj.ipv6.ipv6').join()).toContain('2001:db8::b,2001:db8::d');
  });
});
