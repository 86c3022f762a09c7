// A real agent, driven by RESTCONF, and scripted routers over TCP.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { u16 } from '../../../adapters/pce/packet/bytes.js';
import { MESSAGE } from '../../../adapters/pce/packet/codes.js';
import { all, first, type PcepObject } from '../../../adapters/pce/packet/objects.js';
import { Device, DEVICE_NEEDS } from '../../rig/device.js';
import { enter } from '../../rig/enter.js';
import { Rig } from '../../rig/rig.js';
import {
  hopsOf,
  instantiated,
  ScriptedPcc,
  type ScriptedReport,
  srpIdOf,
} from '../../rig/scripted-pcc.js';
import { dissect } from '../../rig/tshark.js';
import { waitFor } from '../../rig/wait.js';
import { hex } from '../../support/bytes.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';
import type { RestconfClient } from '../../support/restconf-client.js';
import { A, B, C, D, PCE, group, groupsIn } from './fixture.js';

const ROOT = 'yangway-pce:pce';

/** A to D is cheapest by B, D to A by C, and both ways together by C. */
const BASE = {
  address: PCE,
  timers: { 'request-timeout': 255, 'retry-interval': 600 },
  peer: [{ address: A }, { address: D }],
  topology: {
    node: [A, B, C, D].map((id, index) => ({ 'router-id': id, 'sid-label': 100 + index })),
    link: [
      { from: A, to: B, metric: 1, 'reverse-metric': 50, bandwidth: 1000 },
      { from: B, to: D },
      { from: A, to: C },
      { from: C, to: D },
    ],
  },
};
const EAST = { name: 'east', peer: A, source: A, destination: D };
const WEST = { name: 'west', peer: A, source: D, destination: A };
const PAIR = { id: 9, type: 'single-sided', 'forward-lsp': 'east', 'reverse-lsp': 'west' };
const WORKING: ScriptedReport = { name: 'east', route: [A, B, D] };

describeNeeding([...DEVICE_NEEDS, program('tshark')], 'the PCE', () => {
  const rig = new Rig();
  const routers: ScriptedPcc[] = [];
  let rest: RestconfClient;

  beforeAll(async () => {
    const namespace = await rig.namespace();
    enter(namespace);
    rest = (await Device.start(rig, namespace, 'pce')).agent.restconf();
  });
  afterAll(() => rig.close());

  async function configure(config: object = {}) {
    await rest.delete(ROOT);
    const { status, text } = await rest.put(ROOT, { [ROOT]: { ...BASE, ...config } });
    expect(status, text).toBe(201);
  }
  async function connect(address = A) {
    routers.push(await ScriptedPcc.connect(PCE, address));
    return routers.at(-1)!;
  }
  const open = async (reports?: ScriptedReport[], address = A) =>
    (await connect(address)).open(reports);
  const edit = (config: object) => rest.patch(ROOT, { [ROOT]: config });
  const state = async () => (await rest.get(ROOT)).json[ROOT];
  const lspsOfA = async () =>
    (await state()).peer.find((p: typeof BASE) => p.address === A)['reported-lsp'];
  const until = (probe: () => Promise<unknown>) =>
    expect.poll(probe, { timeout: 30_000, interval: 20 });
  const instances = async () =>
    (await lspsOfA())?.[0].instance.map((i: Record<string, string>) => `${i['lsp-id']} ${i.role}`);
  const problem = async () => (await state()).lsp[0].state.problem;

  it('talks to configured peers only, and to each once', async () => {
    await configure();
    const stranger = await connect(B);
    await waitFor('the stranger to be cut off', () => stranger.closed);
    expect(stranger.bytes).toHaveLength(0);
    const pcc = await open();
    expect(await (await connect()).expectError()).toEqual([9, 1]);
    await rest.delete(`${ROOT}/peer=${A}`);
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
    await until(lspsOfA).toMatchObject([{ name: 'east', bandwidth: 800, 'pce-initiated': true }]);
    await rest.delete(`${ROOT}/lsp=east`);
    expect((await pcc.expect(MESSAGE.initiate)).objects).toMatchObject([
      { remove: true },
      { plspId: 1 },
    ]);
  });

  it('notifies a session, a refusal and a report', async () => {
    await configure({ lsp: [EAST] });
    const events = await rest.events('/restconf/streams/NETCONF/json');
    const pcc = await open();
    const { objects } = await pcc.expect(MESSAGE.initiate);
    pcc.send(MESSAGE.error, objects[0]!, { kind: 'error', type: 24, value: 1 });
    await until(problem).toContain('24/1');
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
    await rest.delete(`${ROOT}/lsp=east`);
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
    await until(state).toMatchObject({
      peer: [{ 'reported-lsp': [{ source: near, instance: [{ hop: [middle, far] }] }, {}] }],
      'reported-association': [{ source: '::1', member: [{}, {}] }],
    });
  });

  it('computes only the path that a commit concerns, and counts it', async () => {
    const scrape = async () => (await rest.send('GET', '/metrics')).text;
    const computations = async () =>
      Number(/^yangway_pce_path_computations_total (\d+)/m.exec(await scrape())![1]);
    const lsp = Array.from({ length: 20 }, (_, index) => ({ ...EAST, name: `lsp${index}` }));
    await configure({ lsp: [...lsp, { ...WEST, peer: D }] });
    const pcc = await open(
      lsp.map(({ name }, i) => ({ ...WORKING, name, plspId: i + 1, create: true })),
    );
    await until(scrape).toContain('yangway_pce_lsp_problems 1\n');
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
    const { error } = await rest.put(ROOT, { [ROOT]: { ...BASE, address: '192.0.2.1' } });
    expect(error['error-message']).toContain('cannot listen on 192.0.2.1');
    await until(state).toMatchObject({ lsp: [{ state: { status: 'up' } }] });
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
    const { error } = await rest.delete(`${ROOT}/topology/node=${B}/sid-label`);
    expect(error['error-message']).toContain(`The hop ${B} is not a node with a sid-label`);
  });

  describe('with bidirectional LSPs', () => {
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
      await until(members).toMatchObject([{ reverse: false }, { reverse: true }, { peer: D }]);
    });

    it('co-routes a pair that exists, and then ends its association', async () => {
      await configure({ lsp: [EAST, WEST], association: [PAIR] });
      const pcc = await open();
      const reports = instantiated(await pcc.expect(MESSAGE.initiate));
      pcc.report(...reports);
      await until(lspsOfA).toHaveLength(2);
      await edit({ association: [{ id: 9, 'co-routed': true }] });
      const { objects } = await pcc.expect(MESSAGE.update);
      [
        [A, C, D],
        [D, C, A],
      ].forEach((route, i) => {
        const more = [all(objects, 'association')[i]!];
        pcc.report({ ...reports[i], route, srpId: all(objects, 'srp')[i]!.id, more });
      });
      await until(async () => (await state())['reported-association']).toMatchObject([
        { member: [{ 'co-routed': true }, { 'co-routed': true }] },
      ]);
      await rest.delete(`${ROOT}/association=9`);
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
      for (const pcc of ends)
        expect(groupsIn(await pcc.expect(MESSAGE.update))).toEqual([[5, 9, 0]]);
    });

    it.each([
      [4, 1],
      [5, 0],
    ])(
      "gives each direction of a router's own pair of type %i its best path",
      async (type, bits) => {
        await configure();
        const east = { ...WORKING, route: [A, C, D], more: [group(type, 1)] };
        const west = { plspId: 2, name: 'west', route: [D, B, A], more: [group(type, 1, bits)] };
        const near = await open([east]);
        expect(hopsOf(await near.expect(MESSAGE.update))).toEqual([B, D]);
        const far = type === 4 ? near : await open([], D);
        far.report(west);
        const update = await far.expect(MESSAGE.update);
        expect([hopsOf(update), groupsIn(update)]).toEqual([[C, A], [[type, 1, bits]]]);
      },
    );

    it('has a double-sided LSP follow the direction that is not delegated', async () => {
      await configure();
      const more = [group(5, 1, 2)];
      await open([{ ...WORKING, delegate: false, more }]);
      await until(lspsOfA).toHaveLength(1);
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
      await until(lspsOfA).toMatchObject([{ stale: true }, { stale: true }]);
      expect((await state())['reported-association']).toMatchObject([
        { type: 4, member: [{}, {}] },
      ]);
      await open([WORKING]);
      await until(lspsOfA).toMatchObject([{ name: 'east', stale: false }]);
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
      expect((await state())['reported-association']).toMatchObject([
        { member: [{ name: 'east' }] },
      ]);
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
      const { error } = await rest.put(ROOT, { [ROOT]: { ...BASE, lsp, association } });
      expect(error['error-message']).toContain(`${kind} mismatch`);
    });
  });

  describe('with make-before-break', () => {
    const OTHER = { route: [A, C, D], lspId: 2 };
    const act = (action: string, input?: object) =>
      rest.post(`${ROOT}/lsp=east/${action}`, input && { 'yangway-pce:input': input });

    async function delegated() {
      await configure({ lsp: [{ ...EAST, 'initiated-by': 'router' }] });
      const pcc = await open([WORKING]);
      await until(async () => (await state()).lsp[0].state).toEqual({ status: 'up', 'plsp-id': 1 });
      return pcc;
    }
    async function step(
      pcc: ScriptedPcc,
      action: string,
      input: object | undefined,
      report: ScriptedReport,
    ) {
      const reply = act(action, input);
      const update = await pcc.expect(MESSAGE.update);
      pcc.report({ ...report, srpId: srpIdOf(update), more: all(update.objects, 'association') });
      return { update, reply: await reply };
    }
    async function associated() {
      const pcc = await delegated();
      const { update, reply } = await step(pcc, 'associate', undefined, WORKING);
      expect([groupsIn(update), hopsOf(update), reply.status]).toEqual([
        [[65280, 1, 0]],
        [B, D],
        200,
      ]);
      return pcc;
    }

    it('follows figure 1 when the path is edited', async () => {
      const pcc = await delegated();
      await edit({ lsp: [{ name: 'east', hop: [C, D] }] });
      const update = await pcc.expect(MESSAGE.update);
      expect([hopsOf(update), groupsIn(update)]).toEqual([[C, D], []]);
      pcc.report({ ...OTHER, srpId: srpIdOf(update) });
      await until(instances).toEqual(['1 other', '2 working']);
      pcc.report({ ...WORKING, status: 'down', remove: true });
      await until(instances).toEqual(['2 working']);
    });

    it.each(['PCErr', 'PCRpt'])(
      'keeps the old path when a %s says that the new one failed',
      async (how) => {
        const pcc = await delegated();
        await edit({ lsp: [{ name: 'east', hop: [C, D] }] });
        const update = await pcc.expect(MESSAGE.update);
        if (how === 'PCErr')
          pcc.send(MESSAGE.error, update.objects[0]!, { kind: 'error', type: 24, value: 3 });
        else pcc.report({ ...OTHER, srpId: srpIdOf(update), status: 'down', errorCode: 8 });
        await until(problem).toContain('signalling error');
        expect(await instances()).toEqual(['1 working']);
      },
    );

    it('follows figures 2 to 4, and returns to its own path outside the group', async () => {
      const pcc = await associated();
      const trial = await step(pcc, 'signal-trial', { hop: [C, D] }, OTHER);
      expect(first(trial.update.objects, 'association')!.tlvs).toEqual([
        { type: 65520, value: hex('00000001') },
      ]);
      expect(trial.reply.json).toEqual({ 'yangway-pce:output': { 'lsp-id': 2, status: 'up' } });
      expect(await instances()).toEqual(['1 working', '2 trial']);

      const { update, reply } = await step(pcc, 'switch-over', { 'lsp-id': 2 }, OTHER);
      expect([groupsIn(update), reply.status]).toEqual([[[65280, 1, 2]], 204]);
      expect(first(update.objects, 'lsp')!.identifiers).toMatchObject({ tunnelId: 7, lspId: 2 });
      pcc.report({ ...WORKING, status: 'down', remove: true });
      await until(instances).toEqual(['2 working']);

      const left = await step(pcc, 'dissociate', undefined, OTHER);
      expect(first(left.update.objects, 'association')!.remove).toBe(true);
      expect(hopsOf(await pcc.expect(MESSAGE.update))).toEqual([B, D]);
    });

    it('keeps several trials, until the router tears down those that lost', async () => {
      const pcc = await associated();
      const third = { route: [A, B, C, D], lspId: 3 };
      await step(pcc, 'signal-trial', { hop: [C, D] }, OTHER);
      await step(pcc, 'signal-trial', { hop: [B, C, D] }, third);
      expect(await instances()).toEqual(['1 working', '2 trial', '3 trial']);
      const { update } = await step(pcc, 'switch-over', { 'lsp-id': 3 }, third);
      expect(hopsOf(update)).toEqual([B, C, D]);
      for (const gone of [WORKING, OTHER]) pcc.report({ ...gone, status: 'down', remove: true });
      await until(instances).toEqual(['3 working']);
    });

    it('leaves the working LSP alone when a trial fails', async () => {
      const pcc = await associated();
      const rsvpError = Buffer.from('000c06010a00000100180005', 'hex');
      const { reply } = await step(pcc, 'signal-trial', undefined, {
        ...OTHER,
        status: 'down',
        rsvpError,
      });
      expect(reply.error['error-message']).toContain('could not signal');
      expect((await lspsOfA())[0].instance).toMatchObject([
        { role: 'working', status: 'up', hop: [B, D] },
      ]);
      expect((await act('switch-over', { 'lsp-id': 2 })).error['error-message']).toContain(
        'no trial',
      );
    });

    it('clears the trials when the delegation is lost', async () => {
      const pcc = await associated();
      await step(pcc, 'signal-trial', { hop: [C, D] }, OTHER);
      pcc.report({ ...WORKING, delegate: false });
      await until(instances).toEqual(['1 working']);
      expect((await act('signal-trial')).error['error-message']).toContain('not delegated');
    });

    it('needs the group first', async () => {
      await delegated();
      expect((await act('signal-trial')).error['error-message']).toContain('associate it first');
    });
  });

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
