// The bytes are laid out from the figures of RFC 5440, 8231, 8408, 8664 and 8697.
import { describe, expect, it } from 'vitest';
import { hex } from '../../support/bytes.js';
import { A, SETTINGS, TestPce } from './fixture.js';

function open(...tlvs: string[]) {
  const bytes = hex('20010000 01100000 201e7801', ...tlvs);
  bytes.writeUInt16BE(bytes.length, 2);
  bytes.writeUInt16BE(bytes.length - 4, 6);
  return bytes;
}
const OPEN = open('00100004 00000005');
const KEEPALIVE = hex('20020004');
const error = (code: string) => hex(`2006000c 0d100008 0000${code}`);
const close = (reason: string) => hex(`2007000c 0f100008 000000${reason}`);
const proposal = (timers: string) => hex(`20060014 0d100008 00000104 01100008 20${timers}01`);

function start(...received: Buffer[]) {
  const pce = new TestPce();
  const router = pce.connect();
  for (const bytes of received) router.session.receive(bytes);
  return { clock: pce.clock, sent: router.sent, session: router.session };
}

describe("the PCE's Open message", () => {
  const CAPABILITIES = [
    '00100004 00000005',
    '00220010 00000002 00010000 001a0004 00000100',
    '00230006 00040005 ff000000',
  ];

  it('has the U, I and X flags, both setup types, and the association types', () => {
    expect(start().sent).toEqual([hex('20010034 01100030 201e7800', ...CAPABILITIES)]);
  });

  it('announces a new range of association IDs in a new session, with the next SID', () => {
    const pce = new TestPce();
    const first = pce.open();
    pce.engine.configure({ ...SETTINGS, operatorRange: { start: 0x1000, count: 0x200 } });
    expect(first.sent).toEqual([close('01')]);
    const ranges = '001d0010 00000004 10000200 00000005 10000200';
    expect(pce.connect().sent).toEqual([
      hex('20010048 01100044 201e7801', ...CAPABILITIES, ranges),
    ]);
  });
});

describe("a router's Open message", () => {
  it.each([
    ['two OPEN objects', hex('20010014 01100008 201e7801 01100008 201e7801'), '0101'],
    ['version 2', hex('2001000c 01100008 401e7801'), '0101'],
    ['no setup types', open('00220004 00000000'), '0a0b'],
    ['padding in the length of its setup types', open('00220008 00000001 00000000'), '0a0b'],
    ['no setup type in common', open('00220005 00000001 03000000'), '1502'],
    ['segment routing without its sub-TLV', open('00220005 00000001 01000000'), '0a0c'],
    ['a SID depth of 0', open('00220010 00000001 01000000 001a0004 00000000'), '0a15'],
    ['two lists of association types', open('00230002 00040000 00230002 00050000'), '0101'],
    ['two range TLVs', open('001d0008 00000004 00010001 001d0008 00000005 00010001'), '0101'],
    ['a range from 0', open('001d0008 00000004 00000001'), '0101'],
    ['an empty range', open('001d0008 00000004 00010000'), '0101'],
    ['a range that takes in 0xffff', open('001d0008 00000004 fffe0002'), '0101'],
    ['ranges that overlap', open('001d0010 00000004 00050002 00000004 00010005'), '0101'],
  ])('is refused with %s', (_, bytes, code) => {
    const { sent, session } = start(bytes);
    expect([session.state, ...sent.slice(1)]).toEqual(['closed', error(code)]);
  });

  it.each([
    ['no TLVs', open()],
    ['an unknown TLV', open('7fff0001 ff000000')],
    ['RSVP-TE alone', open('00220005 00000001 00000000')],
    ['no limit on the SID depth', open('00220010 00000001 01000000 001a0004 00000100')],
    ['ranges that touch', open('001d0010 00000004 0005fffa 00000004 00010004')],
    ['a wrong range of an unknown type', open('001d0008 00000063 00000000')],
  ])('is taken with %s', (_, bytes) => {
    expect(start(bytes, KEEPALIVE).session.state).toBe('up');
  });
});

describe('a session', () => {
  const request0 = hex('2003001c 0212000c 00000000 00000000 0412000c 7f000002 7f000005');

  it.each([
    ['no Open', [], 60, error('0102')],
    ['no Keepalive', [OPEN], 60, error('0107')],
    ['a first message that is no Open', [KEEPALIVE], 0, error('0101')],
    ['a second proposal', [OPEN, proposal('0a28'), proposal('0a28')], 0, error('0106')],
    ['a proposal that keepalives cannot meet', [OPEN, proposal('280a')], 0, error('0106')],
    ['the dead timer', [OPEN, KEEPALIVE], 120, close('02')],
    ['a malformed message', [OPEN, KEEPALIVE, hex('200a0008 20100000')], 0, close('03')],
    [
      'association ID 0',
      [OPEN, KEEPALIVE, hex('200a0014 28100010 00000000 00040000 7f000002')],
      0,
      close('03'),
    ],
    ['five requests with ID 0', [OPEN, KEEPALIVE, ...Array(5).fill(request0)], 0, close('04')],
    ['five unknown messages', [OPEN, KEEPALIVE, hex('20630004'.repeat(5))], 0, close('05')],
  ])('ends on %s', (_, received, seconds, last) => {
    const { clock, sent, session } = start(...received);
    clock.advance(seconds * 1000);
    expect([session.state, sent.at(-1)]).toEqual(['closed', last]);
  });

  it('says nothing more after a Close message', () => {
    const { clock, sent, session } = start(OPEN, KEEPALIVE, close('01'));
    clock.advance(200_000);
    expect([session.state, ...sent.slice(1)]).toEqual(['closed', KEEPALIVE]);
  });

  it('sends keepalives, and lives while it hears them', () => {
    const { clock, sent, session } = start(OPEN, KEEPALIVE);
    clock.advance(119_000);
    session.receive(KEEPALIVE);
    clock.advance(119_000);
    expect([session.state, ...sent.slice(1)]).toEqual(['up', ...Array(8).fill(KEEPALIVE)]);
  });

  it('ignores the dead timer of a router that sends no keepalives', () => {
    const { clock, session } = start(hex('2001000c 01100008 20000501'), KEEPALIVE);
    clock.advance(600_000);
    expect(session.state).toBe('up');
  });

  it('takes the timers that the router proposes, and waits a new minute', () => {
    const { clock, sent, session } = start(OPEN);
    clock.advance(59_000);
    session.receive(proposal('0a28'));
    expect(sent.at(-1)!.subarray(8, 12)).toEqual(hex('200a2800'));
    clock.advance(59_000);
    expect(session.state).toBe('keep-wait');
  });

  it('outlives an attempt at a second one', () => {
    const pce = new TestPce();
    const first = pce.open();
    expect(pce.connect(A).sent).toEqual([error('0901')]);
    expect(first.session.state).toBe('up');
  });
});
