import { describe, expect, it } from 'vitest';
import { MESSAGE } from '../../../adapters/pce/packet/codes.js';
import type { PcepObject } from '../../../adapters/pce/packet/objects.js';
import { hopsOf } from '../../rig/scripted-pcc.js';
import { hex } from '../../support/bytes.js';
import { A, B, bandwidth, C, D, group, link, PCE, TestPce } from './fixture.js';

const RP = { kind: 'rp', mandatory: true, id: 3, setupType: 0 } as const;
const ENDS = { kind: 'endPoints', mandatory: true, source: A, destination: D } as const;
const metric = (type: number, value?: number): PcepObject => ({
  kind: 'metric',
  mandatory: true,
  type,
  bound: value !== undefined,
  computed: false,
  value: value ?? 0,
});
const other = (objectClass: number, objectType: number, body = '00000000'): PcepObject => ({
  kind: 'other',
  mandatory: true,
  objectClass,
  objectType,
  body: hex(body),
});

function pathFor(pce: TestPce, ...objects: PcepObject[]) {
  const router = pce.open([], {}, D);
  router.send(MESSAGE.request, ...objects);
  const [reply] = router.take();
  router.session.end('done');
  expect(reply!.type).toBe(MESSAGE.reply);
  return hopsOf(reply!);
}

describe('a reply', () => {
  it.each([
    [
      'strict hops, the bandwidth, the computed metric, and no priority',
      '20030030 0212000c 00000005 00000009 0412000c 7f000002 7f000005 05100008 447a0000 0610000c 00000202 00000000',
      '20040038 0212000c 00000000 00000009 07100014 01087f00 00032000 01087f00 00052000 05100008 447a0000 0610000c 00000202 41300000',
    ],
    [
      'labels with node IDs',
      '20030024 02120014 00000000 00000009 001c0004 00000001 0412000c 7f000002 7f000003',
      '20040028 02120014 00000000 00000009 001c0004 00000001 07100010 240c1001 00065000 7f000003',
    ],
    [
      'NO-PATH for an unknown source',
      '2003001c 0212000c 00000000 00000009 0412000c 0a000001 7f000005',
      '20040020 0212000c 00000000 00000009 03100010 00000000 00010004 00000004',
    ],
  ])('has %s', (_, request, reply) => {
    const router = new TestPce().open();
    router.session.receive(hex(request));
    expect(router.takeBytes()).toEqual([hex(reply)]);
  });

  it('meets the first bound of a type, in each direction', () => {
    const pce = new TestPce();
    expect(pathFor(pce, RP, ENDS, metric(1, 11), metric(1, 5))).toEqual([B, D]);
    expect(pathFor(pce, { ...RP, bidirectional: true }, ENDS, metric(1, 11))).toEqual([B, D]);
    expect(pathFor(pce, RP, ENDS, metric(1, 10))).toBeUndefined();
  });

  it.each([metric(3), metric(3, 1), metric(11)])('is short if asked to be: %o', (asked) => {
    const pce = new TestPce();
    pce.commit({ links: [link(A, D, 500)] });
    expect(pathFor(pce, { ...RP, setupType: 1 }, ENDS, asked)).toEqual([D]);
  });

  it('does not count the bandwidth of a reoptimized LSP twice', () => {
    const pce = new TestPce();
    pce.open([{ name: 'east', route: [A, B, D], delegate: false, more: [bandwidth(800)] }]);
    const rro: PcepObject = { kind: 'rro', hops: [{ address: B }, { address: D }] };
    expect(pathFor(pce, RP, ENDS, bandwidth(800))).toEqual([C, D]);
    expect(pathFor(pce, { ...RP, reoptimization: true }, ENDS, bandwidth(800), rro)).toEqual([
      B,
      D,
    ]);
  });

  it('follows the other direction of a co-routed group', () => {
    const pce = new TestPce();
    pce.open([{ name: 'east', route: [A, C, D], delegate: false, more: [group(5, 1, 2)] }]);
    const back = { ...ENDS, source: D, destination: A };
    expect(pathFor(pce, RP, back, group(5, 1, 2))).toEqual([C, A]);
  });
});

describe('a request', () => {
  const lspa = (affinity: string) => other(9, 1, `${affinity} 00000000 00000000 07070000`);

  it.each<[string, PcepObject[], string[]]>([
    ['nothing', [], ['6/1', '6/3']],
    ['no RP object', [ENDS], ['6/1']],
    ['no END-POINTS object', [RP], ['6/3']],
    ['no P flag on RP', [{ ...RP, mandatory: false }, ENDS], ['10/1']],
    ['no P flag on END-POINTS', [RP, { ...ENDS, mandatory: false }], ['10/1']],
    ['the ID 0', [{ ...RP, id: 0 }, ENDS], ['8/0']],
    ['the R flag and no RRO', [{ ...RP, reoptimization: true }, ENDS, bandwidth(1)], ['6/2']],
    ['an unknown class', [RP, ENDS, other(200, 1)], ['3/1']],
    ['an unknown type', [RP, ENDS, other(5, 9)], ['3/2']],
    ['an IRO', [RP, ENDS, other(10, 1)], ['4/1']],
    ['an optional IRO', [RP, ENDS, { ...other(10, 1), mandatory: false }], []],
    ['an SVEC', [other(11, 1), RP, ENDS], ['4/1']],
    ['affinities', [RP, ENDS, lspa('00000001')], ['4/1']],
    ['priorities', [RP, ENDS, lspa('00000000')], []],
    ['a bound on the delay', [RP, ENDS, metric(12, 5)], ['4/2']],
    [
      "more than the session's SID depth",
      [{ ...RP, setupType: 1 }, ENDS, metric(11, 11)],
      ['10/9'],
    ],
    ['an unknown setup type', [{ ...RP, setupType: 3 }, ENDS], ['21/1', 'close']],
    ['an unknown association type', [RP, ENDS, group(3, 1)], ['26/1']],
    ['a group that the PCE never made', [RP, ENDS, { ...group(5, 1), source: PCE }], ['26/4']],
    ['two groups', [RP, ENDS, group(5, 1), group(5, 2)], ['26/14']],
    ['a group and segments', [{ ...RP, setupType: 1 }, ENDS, group(5, 1)], ['26/16']],
  ])('with %s gets the errors that it should', (_, objects, errors) => {
    const router = new TestPce().open();
    router.send(MESSAGE.request, ...objects);
    expect(router.takeErrors()).toEqual(errors);
  });

  it('is refused alone, with its RP object and without the P flag', () => {
    const router = new TestPce().open();
    router.send(MESSAGE.request, RP, { ...RP, id: 4 }, ENDS);
    const [refusal, reply] = router.takeBytes();
    expect(refusal).toEqual(hex('20060018 0210000c 00000000 00000003 0d100008 00000603'));
    expect(reply![1]).toBe(MESSAGE.reply);
  });
});
