import { describe, expect, it } from 'vitest';
import { MESSAGE } from '../../../adapters/pce/packet/codes.js';
import { hopsOf, reportObjects, type ScriptedReport, srpIdOf } from '../../rig/scripted-pcc.js';
import { hex } from '../../support/bytes.js';
import { A, B, C, D, group, lsp, PCE, TestPce } from './fixture.js';

const EAST: ScriptedReport = { name: 'east', route: [A, B, D] };
const WEST: ScriptedReport = { plspId: 2, name: 'west', route: [D, B, A] };
const without = (kind: string) => reportObjects(EAST).filter((object) => object.kind !== kind);

describe('a faulty report', () => {
  it.each([
    ['no LSP object', without('lsp'), ['6/8']],
    ['no ERO', without('ero'), ['6/9']],
    ['no name', reportObjects({ ...EAST, name: undefined }), ['10/8']],
    ['a speaker but no C flag', reportObjects({ ...EAST, speakerId: hex('01') }), ['23/2']],
    ['no identifiers', reportObjects({ ...EAST, identifiers: undefined }), ['6/11', 'close']],
    ['an unknown setup type', reportObjects({ ...EAST, setupType: 3 }), ['21/1', 'close']],
  ])('is not recorded if it has %s', (_, objects, errors) => {
    const pce = new TestPce();
    const router = pce.open();
    router.send(MESSAGE.report, ...objects);
    expect([router.takeErrors(), pce.reported('east')]).toEqual([errors, undefined]);
  });

  it('ends a session that is not stateful', () => {
    const router = new TestPce().greet({ stateful: undefined });
    router.report(EAST);
    expect(router.takeErrors()).toEqual(['19/5', 'close']);
  });

  it('ends the session if it answers with another setup type', async () => {
    const pce = new TestPce();
    const router = pce.open([{ ...EAST, route: [A, C, D] }]);
    await pce.settle();
    router.report({ ...EAST, srpId: srpIdOf(router.take()[0]!), setupType: 1 });
    expect(router.takeErrors()).toEqual(['21/2', 'close']);
  });

  it('cannot delegate without the U flag, and the error names the LSP', () => {
    const pce = new TestPce();
    const router = pce.open([EAST], { stateful: { update: false, instantiation: false } });
    expect(router.takeBytes()).toEqual([hex('20060014 0d100008 00001301 20100008 00001000')]);
    expect(pce.reported('east')).toMatchObject({ delegated: false });
  });

  it('cannot revoke the delegation of an initiated LSP', () => {
    const router = new TestPce().open([{ ...EAST, create: true }]);
    router.report({ ...EAST, create: true, delegate: false });
    expect(router.takeErrors()).toEqual(['19/7']);
  });
});

describe('synchronization', () => {
  it('fails on a report that cannot be recorded, and leaves nothing', () => {
    const pce = new TestPce();
    const router = pce.open([WEST, { ...EAST, name: undefined }]);
    expect(router.takeBytes()).toEqual([
      hex('2006001c 0d100008 00000a08 0d100008 00001401 20100008 00001000'),
      hex('2007000c 0f100008 00000001'),
    ]);
    expect(pce.reported('west')).toBeUndefined();
  });

  it('ends with a notification at the limit, which stale LSPs do not count towards', () => {
    const pce = new TestPce();
    pce.commit({ peers: [{ address: A, maxLsps: 1 }] });
    pce.open([EAST]).session.end('lost');
    const router = pce.greet();
    router.report(WEST);
    expect(router.takeBytes()).toEqual([]);
    router.report(EAST);
    expect(router.takeBytes()).toEqual([
      hex('2005000c 0c100008 00000401'),
      hex('2007000c 0f100008 00000001'),
    ]);
  });

  it('holds updates back until its end', async () => {
    const pce = new TestPce();
    const router = pce.greet();
    router.report({ ...EAST, route: [A, C, D], sync: true });
    await pce.settle();
    expect(router.take()).toEqual([]);
    router.session.receive(hex('200a0010 20100008 00000000 07100004'));
    await pce.settle();
    expect(router.take().map(hopsOf)).toEqual([[B, D]]);
  });

  it('leaves LSPs that outlive their session, stale, until the state timeout', () => {
    const pce = new TestPce();
    pce.open([EAST]).session.end('lost');
    pce.clock.advance(59_000);
    expect(pce.reported('east')).toMatchObject({ stale: true, delegated: false });
    pce.clock.advance(1000);
    expect(pce.reported('east')).toBeUndefined();
  });
});

describe('a removal', () => {
  it('takes every path only with identifiers of all zeros', () => {
    const pce = new TestPce();
    const router = pce.open([EAST]);
    router.report({ ...EAST, lspId: 0, remove: true });
    expect(pce.reported('east')?.working?.lspId).toBe(1);
    router.report({ route: ['0.0.0.0', '0.0.0.0'], lspId: 0, tunnelId: 0, remove: true });
    expect(pce.reported('east')).toBeUndefined();
  });
});

describe('a reported association', () => {
  const membersIn = (pce: TestPce) =>
    [...pce.engine.groups].flatMap(({ members }) => members.map((m) => [m.lsp.name, m.coRouted]));

  it('lasts until the R flag ends it, and cannot end twice', () => {
    const pce = new TestPce();
    const router = pce.open([{ ...EAST, more: [group(5, 1)] }]);
    router.report(EAST);
    expect(membersIn(pce)).toEqual([['east', false]]);
    router.report({ ...EAST, more: [{ ...group(5, 1), remove: true }] });
    expect([membersIn(pce), router.takeErrors()]).toEqual([[], []]);
    router.report({ ...EAST, more: [{ ...group(5, 1), remove: true }] });
    expect(router.takeErrors()).toEqual(['26/4']);
  });

  it('ends with the ID 0xffff', () => {
    const pce = new TestPce();
    const router = pce.open([{ ...EAST, more: [group(5, 1)] }]);
    router.report({ ...EAST, more: [{ ...group(5, 0xffff), remove: true }] });
    expect([membersIn(pce), router.takeErrors()]).toEqual([[], []]);
  });

  it('becomes co-routed only if both LSPs do in one message', () => {
    const pce = new TestPce();
    const pair = (c: number) => [
      { ...EAST, more: [group(4, 1, c)] },
      { ...WEST, more: [group(4, 1, c + 1)] },
    ];
    const router = pce.open(pair(0));
    router.report(pair(2)[0]!);
    expect(router.takeErrors()).toEqual(['26/18']);
    router.report(...pair(2));
    expect([router.takeErrors(), ...membersIn(pce)]).toEqual([[], ['east', true], ['west', true]]);
  });

  it('cannot have two reverse LSPs on two routers', () => {
    const pce = new TestPce();
    pce.open([{ ...EAST, more: [group(5, 1, 1)] }]);
    expect(pce.open([{ ...WEST, more: [group(5, 1, 1)] }], {}, D).takeErrors()).toEqual(['26/17']);
  });

  it("must be in the PCE's range if the PCE is its source", () => {
    const router = new TestPce({ operatorRange: { start: 1, count: 8 } }).open();
    router.report({ ...EAST, more: [group(5, 9)] });
    router.report({ ...WEST, more: [{ ...group(5, 9), source: PCE }] });
    expect(router.takeErrors()).toEqual(['26/8']);
  });
});

describe('a trial LSP', () => {
  const TRIAL = { route: [A, C, D], lspId: 2 };
  const marked = (bits: string) => [
    { ...group(65280, 1), tlvs: [{ type: 65520, value: hex(bits) }] },
  ];

  function start(...reports: ScriptedReport[]) {
    const pce = new TestPce();
    pce.commit({ lsps: [lsp('east', { pceInitiated: false })] });
    const router = pce.open([...reports, { ...EAST, more: marked('00000000') }]);
    const roles = () => {
      const { instances, working } = pce.reported('east')!;
      return [...instances.values()]
        .map((i) => `${i.lspId} ${i === working ? 'working' : i.trial && 'trial'}`)
        .sort();
    };
    return { pce, router, roles, steps: pce.engine.makeBeforeBreak('east') };
  }

  it('is asked for with the T flag, and takes the traffic with the D flag', async () => {
    const { router, steps } = start();
    const update = (srpId: number, lspId: string, bits: string) =>
      hex(
        `200b0060 2110000c 00000000 0000000${srpId}`,
        `2010001c 00001009 00120010 7f000002 ${lspId}0007 7f000002 7f000005`,
        `28100018 00000000 ff000001 7f000002 fff00004 ${bits}`,
        '07100014 01087f00 00042000 01087f00 00052000 05100008 00000000',
      );
    const trial = steps.signalTrial([C, D]);
    expect(router.takeBytes()).toEqual([update(1, '0000', '00000001')]);
    router.report({ ...TRIAL, srpId: 1 });
    await trial;
    void steps.switchOver(2);
    expect(router.takeBytes()).toEqual([update(2, '0002', '00000002')]);
  });

  it('stays one when it gets its LSP ID in a later report', async () => {
    const { router, roles, steps } = start();
    const trial = steps.signalTrial([C, D]);
    router.report({ ...TRIAL, srpId: 1, lspId: 0, status: 'going-up' });
    await trial;
    router.report(TRIAL);
    expect(roles()).toEqual(['1 working', '2 trial']);
  });

  it('stays one when the router refuses to switch over', async () => {
    const { router, roles, steps } = start({ ...TRIAL, name: 'east', more: marked('00000001') });
    const switched = steps.switchOver(2);
    router.report({ ...TRIAL, srpId: 1, errorCode: 4 });
    await expect(switched).rejects.toThrow('unacceptable parameters');
    expect(roles()).toEqual(['1 working', '2 trial']);
  });

  it('takes over when the answer comes after the time limit', async () => {
    const { pce, router, steps } = start({ ...TRIAL, name: 'east', more: marked('00000001') });
    const switched = steps.switchOver(2);
    pce.clock.advance(10_000);
    await expect(switched).rejects.toThrow('no answer came in 10 s');
    router.report({ ...TRIAL, srpId: 1, more: marked('00000002') });
    expect(pce.reported('east')?.working?.lspId).toBe(2);
  });

  it('goes with the session', () => {
    const { router, roles } = start({ ...TRIAL, name: 'east', more: marked('00000001') });
    router.session.end('lost');
    expect(roles()).toEqual(['1 working']);
  });
});
