import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MalformedMessage } from '../../../adapters/pce/packet/bytes.js';
import { MessageDecoder } from '../../../adapters/pce/packet/decode.js';
import { hex } from '../../support/bytes.js';
import { D, TestPce } from './fixture.js';

const decode = (bytes: Buffer) => [...new MessageDecoder().push(bytes)];

// Laid out from the figures of the RFCs.
const OPEN = hex('20010014 01100010 201e7801 00100004 00000005');
const FULL_OPEN = hex(
  '2001003c 01100038 201e7801 00100004 00000005 00220010 00000002 00010000 001a0004 00000004',
  '00230004 00040005 001d0008 00000004 00010010',
);
const REPORT = hex(
  '200a005c 2110000c 00000000 00000009' +
    '20100024 00005019 00110002 61620000 00120010 7f000002 00020007 7f000002 7f000005' +
    '28100018 00000000 00040003 7f000002 00360004 00000003' +
    '07100010 240c1001 03e82000 7f000005',
);
const REQUEST = hex(
  '20030024 0212000c 00000000 00000001 0412000c 7f000002 7f000005 05100008 447a0000',
);

describe('the decoder', () => {
  it('reads a report that arrives a byte at a time', () => {
    const decoder = new MessageDecoder();
    const identifiers = { source: '127.0.0.2', destination: '127.0.0.5', lspId: 2, tunnelId: 7 };
    expect([...REPORT].flatMap((byte) => [...decoder.push(Buffer.of(byte))])).toMatchObject([
      {
        type: 10,
        objects: [
          { kind: 'srp', id: 9 },
          { kind: 'lsp', plspId: 5, name: 'ab', delegate: true, status: 'up', identifiers },
          { kind: 'association', type: 4, id: 3, source: '127.0.0.2' },
          { kind: 'ero', hops: [{ label: 16002, address: '127.0.0.5' }] },
        ],
      },
    ]);
  });

  it('reads IPv6 identifiers, the actual path and the actual bandwidth', () => {
    const [a, b] = ['a', 'b'].map((last) => `20010db8 00000000 00000000 0000000${last}`);
    const report = hex(
      '200a0070 20100040 000050a1 00130034',
      `${a} 00020007 ${b} ${b}`,
      '07100004 05200008 447a0000',
      `08100020 0214 ${b} 8000 03080101 00000010`,
    );
    const ends = { source: '2001:db8::a', destination: '2001:db8::b' };
    expect(decode(report)[0]!.objects).toMatchObject([
      { create: true, status: 'active', identifiers: { ...ends, extendedTunnelId: '2001:db8::b' } },
      { kind: 'ero', hops: [] },
      { kind: 'bandwidth', bytesPerSecond: 1000, actual: true },
      { kind: 'rro', hops: [{ address: '2001:db8::b' }] },
    ]);
  });

  const mutants = fc
    .tuple(
      fc.constantFrom(OPEN, FULL_OPEN, REPORT, REQUEST),
      fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(40), fc.nat(255))), {
        minLength: 1,
        maxLength: 4,
      }),
    )
    .map(([seed, edits]) => {
      const bytes = Buffer.from(seed);
      for (const [at, value] of edits) bytes[at % bytes.length] = value;
      return bytes;
    });

  it('throws only MalformedMessage, whatever it is given', () => {
    const noise = fc
      .uint8Array({ maxLength: 80 })
      .map((body) => Buffer.of(0x20, 10, 0, body.length + 4, ...body));
    const property = fc.property(fc.oneof(mutants, noise), (bytes) => {
      try {
        decode(bytes);
      } catch (error) {
        if (!(error instanceof MalformedMessage)) throw error;
      }
    });
    fc.assert(property, { numRuns: 10_000, seed: 5440 });
  });

  it('leaves the PCE running, and sending whole messages, after damaged ones', () => {
    const property = fc.property(fc.array(mutants, { maxLength: 3 }), (messages) => {
      const pce = new TestPce();
      const router = pce.open();
      const opening = pce.connect(D);
      for (const bytes of messages)
        for (const { session } of [router, opening]) session.receive(bytes);
      pce.clock.advance(100);
      expect(decode(Buffer.concat(router.sent))).toHaveLength(router.sent.length);
    });
    fc.assert(property, { numRuns: 1000, seed: 8231 });
  });
});
