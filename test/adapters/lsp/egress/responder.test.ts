// The requests are written out from the figures of RFC 8029 and of docs/engines/lsp.md.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeEcho, ntpTime } from '../../../../adapters/lsp/packet/echo-message.js';
import { decodeExtended } from '../../../../adapters/lsp/packet/extended-tlv.js';
import { decodeFecStack } from '../../../../adapters/lsp/packet/fec.js';
import { decodeLabelled, encodeLabelled } from '../../../../adapters/system/mpls/packet.js';
import { damaged, hex, noise } from '../../../support/bytes.js';
import { Lsp, POLICY } from '../simulation.js';

const REST = '11111111 00000002 3333333333333333 0000000000000000';
const HEADER = `0001 0001 01 02 00 00 ${REST}`;
const ldp = (host: number) => `0001 0005 c633640${host} 20000000`;
const FEC = `0001 000c ${ldp(2)}`;
const PLAIN = '000f 0004 0000002a';
const extended = (operation: string, instance = '07', discriminator = '2a') =>
  `7bfc 000c ${operation} 00 0000 000000${instance} 000000${discriminator}`;
const request = (...tlvs: string[]) => hex(HEADER + tlvs.join(''));
const codesOf = (reply?: Buffer) => reply && [reply[6], reply[7]];

describe('the responder', () => {
  it('answers with the handle, the sequence number, the times and its discriminator', () => {
    const lsp = new Lsp();
    const reply = lsp.inject(request(FEC, PLAIN));
    const discriminator = lsp.sessions[0].discriminator.toString(16).padStart(8, '0');
    // 2030 began 4,102,444,800 s after 1900.
    const header = '0001 0000 02 02 03 01 11111111 00000002 3333333333333333 f486570000000000';
    expect(reply).toEqual(hex(`${header} 000f 0004 ${discriminator}`));
    expect(ntpTime(Date.parse('2036-02-07T06:28:16.5Z'))).toBe(0x80000000n);
  });

  it.each([
    ['both discriminator TLVs', [FEC, PLAIN, extended('01')]],
    ['both, in the other order', [FEC, extended('01'), PLAIN]],
    ['no FEC stack', [PLAIN]],
    ['an empty FEC stack', ['0001 0000', PLAIN]],
    ['a prefix of 33 bits', ['0001 000c 0001 0005 c6336402 21000000']],
    ['a TLV that is cut short', [FEC, '000f 0008 0000002a']],
    ['a short discriminator', [FEC, '000f 0002 002a 0000']],
    ['a zero discriminator', [FEC, '000f 0004 00000000']],
    ['an acknowledgement', [FEC, extended('03')]],
    ['an unknown operation', [FEC, extended('09')]],
    ['an entry with a zero discriminator', [FEC, extended('01', '07', '00')]],
    ['65 entries', [FEC, '7bfc 030c', '01000000 00000007 0000002a'.repeat(65)]],
    ['half an entry', [FEC, '7bfc 0004 01000000']],
  ])('calls %s malformed, and makes no session', (_, tlvs) => {
    const lsp = new Lsp();
    expect([codesOf(lsp.inject(request(...tlvs))), lsp.sessions]).toEqual([[1, 0], []]);
  });

  it('returns a mandatory TLV that it does not know, and ignores an optional one', () => {
    const lsp = new Lsp();
    const reply = lsp.inject(request(FEC, PLAIN, '0063 0001 aa000000'))!;
    expect([codesOf(reply), lsp.sessions]).toEqual([[2, 0], []]);
    expect(reply.subarray(32)).toEqual(hex('0009 0008 0063 0001 aa000000'));
    expect(codesOf(lsp.inject(request(FEC, '8063 0001 aa000000')))).toEqual([3, 1]);
  });

  it.each([
    ['its label under Router Alert', FEC, [1, 100], 255, [3, 1]],
    ['a generic prefix', '0001 000c 000e 0005 c6336402 20000000', [100], 255, [3, 1]],
    ['Implicit NULL', `0001 000c ${ldp(4)}`, [], 0, [3, 1]],
    ['two FECs', `0001 0018 ${ldp(3)} ${ldp(2)}`, [200, 100], 255, [3, 2]],
    ['a Nil FEC below', `0001 0014 ${ldp(2)} 0010 0004 00000000`, [100, 0], 255, [3, 2]],
    ['an unknown FEC', `0001 000c ${ldp(9)}`, [100], 255, [4, 1]],
    ["another FEC's label", FEC, [200], 255, [10, 1]],
    ['a missing label', FEC, [], 0, [10, 1]],
    ['an unknown label that expires', FEC, [999, 100], 1, [11, 2]],
    ['an unknown label that may go on', FEC, [999], 255, undefined],
  ])('validates %s', (_, fec, labels, labelTtl, codes) => {
    const lsp = new Lsp();
    expect(codesOf(lsp.inject(request(fec, PLAIN), { labels, labelTtl }))).toEqual(codes);
    expect(lsp.sessions).toHaveLength(codes?.[0] === 3 ? 1 : 0);
  });

  it('heeds the reply mode, the T flag, Pad and Reply TOS', () => {
    const lsp = new Lsp();
    expect(lsp.inject(hex(`0001 0000 01 01 0000 ${REST} ${FEC} ${PLAIN}`))).toBeUndefined();
    expect(lsp.sessions).toHaveLength(1);
    expect(lsp.inject(hex(`0001 0002 01 02 0000 ${REST} ${FEC}`))).toBeUndefined();
    const tlvs = `${FEC} 0003 0004 02abcdef 0003 0001 01000000 000a 0004 28000000`;
    const reply = lsp.inject(hex(`0001 0000 01 03 0000 ${REST} ${tlvs}`));
    expect(reply?.subarray(32)).toEqual(hex('0003 0004 02abcdef'));
    expect(lsp.replies).toMatchObject([{ routerAlert: true, tos: 0x28 }]);
  });

  it('never changes an instance identifier, and deletes only on an exact match', () => {
    const lsp = new Lsp();
    const answer = (tlv: string) => lsp.inject(request(FEC, tlv))!.subarray(32, 44);
    expect(answer(extended('01'))).toEqual(hex('7bfc 000c 03 01 0000 00000007'));
    expect(answer(extended('01', '08'))).toEqual(hex('7bfc 000c 03 03 0000 00000008'));
    expect(answer(extended('02', '08'))).toEqual(hex('7bfc 000c 04 04 0000 00000008'));
    expect(answer(extended('02', '07', '2b'))).toEqual(hex('7bfc 000c 04 04 0000 00000007'));
    expect(answer(extended('02'))).toEqual(hex('7bfc 000c 04 01 0000 00000007'));
  });

  it('filters sources, and bounds the rate', () => {
    const lsp = new Lsp({ allowedSources: ['192.0.2.0/30', '224.0.0.0/4'], maxRequestRate: 2 });
    const answers = (source: string) => Boolean(lsp.inject(request(FEC), { source }));
    const sources = ['192.0.2.4', '224.0.0.1', '192.0.2.1', '192.0.2.1'];
    expect(sources.map(answers)).toEqual([false, false, true, false]);
    lsp.clock.advance(1000);
    expect(answers('192.0.2.1')).toBe(true);
  });

  it('sends only Detect Mult packets to an address that never answers', () => {
    const lsp = new Lsp();
    lsp.inject(request(FEC, PLAIN));
    lsp.clock.advance(61_000);
    expect([lsp.back.length, lsp.removals]).toEqual([3, ['timer']]);
  });

  it('passes S-BFD probes on if their LSP ends or expires here', () => {
    const lsp = new Lsp();
    for (const [label, labelTtl] of [
      [100, 255],
      [998, 255],
      [999, 1],
    ]) {
      lsp.inject(Buffer.alloc(24), { destinationPort: 7784, labels: [label], labelTtl });
    }
    expect(lsp.reflected.map(({ labels }) => labels[0])).toEqual([100, 999]);
  });
});

describe('fuzzing', () => {
  const runs = { seed: 8029, numRuns: 3000 };

  it.each([
    ['192.0.2.1', '127.0.0.1'],
    ['2001:db8::1', '::ffff:7f00:1'],
  ])('never reads past a frame from %s', (source, destination) => {
    const udp = {
      source,
      destination,
      sourcePort: 1,
      destinationPort: 3503,
      payload: request(FEC),
    };
    const whole = encodeLabelled({ ...udp, labels: [100, 7, 99], labelTtl: 9, routerAlert: true });
    expect(decodeLabelled(whole, true)).toEqual({ ...udp, labels: [100], labelTtl: 9 });
    expect(decodeLabelled(Buffer.concat([whole.subarray(0, -1), hex('01')]), true)).toBeUndefined();
    const property = fc.property(
      fc.oneof(noise, damaged(whole)),
      fc.boolean(),
      (bytes, labelled) => {
        expect(decodeLabelled(bytes, labelled)?.payload.length ?? 0).toBeLessThanOrEqual(
          bytes.length,
        );
      },
    );
    fc.assert(property, runs);
  });

  it('answers any request with a reply that parses, or none, and keeps to the cap', () => {
    const lsp = new Lsp({ maxRequestRate: Infinity, bfd: { ...POLICY, maxSessions: 8 } });
    const wholes = [request(FEC, PLAIN, '0003 0001 02000000'), request(FEC, extended('01'))];
    const property = fc.property(fc.oneof(noise, ...wholes.map(damaged)), (bytes) => {
      decodeFecStack(bytes);
      decodeExtended(bytes);
      const reply = lsp.inject(bytes);
      if (reply) expect(decodeEcho(reply)).toMatchObject({ type: 2, tlvs: expect.any(Array) });
    });
    fc.assert(property, runs);
    expect(lsp.sessions.length).toBeLessThanOrEqual(8);
    expect(lsp.replies.length).toBeGreaterThan(100);
  });
});
