import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { PceConfig } from '../../../adapters/pce/model.js';
import { Pce } from '../../../adapters/pce/pce.js';
import { Retired } from '../../../adapters/pce/retired.js';
import { MalformedMessage } from '../../../adapters/pce/wire/bytes.js';
import { MessageDecoder } from '../../../adapters/pce/wire/decode.js';
import { FakeClock } from '../../support/fake-clock.js';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const decode = (bytes: Buffer) => [...new MessageDecoder().push(bytes)];

// Laid out from the figures of the RFCs.
const OPEN = hex('20010014 01100010 201e7801 00100004 00000005');
const KEEPALIVE = hex('20020004');
const REPORT = hex(
  '200a005c 2110000c 00000000 00000009' +
    '20100024 00005019 00110002 61620000 00120010 0a000001 00020007 0a000001 0a000002' +
    '28100018 00000000 00040003 0a000001 00360004 00000003' +
    '07100010 240c1001 03e82000 0a000002',
);
const REQUEST = hex(
  '20030024 0212000c 00000000 00000001 0412000c 0a000001 0a000002 05100008 447a0000',
);

const CONFIG: PceConfig = {
  address: '10.0.0.9',
  port: 4189,
  timers: {
    keepalive: 30,
    'dead-timer': 120,
    'request-timeout': 10,
    'retry-interval': 30,
    'state-timeout': 60,
  },
  'make-before-break': { 'association-type': 65280, 'trial-lsp-tlv-type': 65520 },
  peer: [{ address: '10.0.0.1', 'max-lsps': 10 }],
  topology: {
    node: [{ 'router-id': '10.0.0.1' }, { 'router-id': '10.0.0.2' }],
    link: [{ from: '10.0.0.1', to: '10.0.0.2', metric: 1 }],
  },
};

function start(...received: Buffer[]) {
  const clock = new FakeClock();
  const pce = new Pce(
    CONFIG,
    clock,
    () => undefined,
    new Retired({ read: () => [], write: () => undefined }),
    () => undefined,
  );
  const sent: Buffer[] = [];
  const session = pce.accept('10.0.0.1', {
    write: (bytes) => sent.push(bytes),
    end: () => undefined,
  })!;
  for (const bytes of received) session.receive(bytes);
  return { clock, sent, session, peer: pce.peers.get('10.0.0.1')! };
}

describe('the decoder', () => {
  it('reads a report that arrives a byte at a time', () => {
    const decoder = new MessageDecoder();
    const identifiers = { source: '10.0.0.1', destination: '10.0.0.2', lspId: 2, tunnelId: 7 };
    expect([...REPORT].flatMap((byte) => [...decoder.push(Buffer.of(byte))])).toMatchObject([
      {
        type: 10,
        objects: [
          { kind: 'srp', id: 9 },
          { kind: 'lsp', plspId: 5, name: 'ab', delegate: true, status: 'up', identifiers },
          { kind: 'association', type: 4, id: 3, source: '10.0.0.1' },
          { kind: 'ero', hops: [{ label: 16002, address: '10.0.0.2' }] },
        ],
      },
    ]);
  });

  const mutants = fc
    .tuple(
      fc.constantFrom(OPEN, REPORT, REQUEST),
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
    const marker = hex('200a0010 20100008 00000000 07100004');
    const property = fc.property(fc.array(mutants, { maxLength: 3 }), (messages) => {
      const { clock, sent } = start(OPEN, KEEPALIVE, marker, ...messages);
      clock.advance(100);
      expect(decode(Buffer.concat(sent))).toHaveLength(sent.length);
    });
    fc.assert(property, { numRuns: 2000, seed: 8231 });
  });
});

describe('a session', () => {
  const error = (code: string) => hex(`2006000c 0d100008 0000${code}`);
  const close = (reason: string) => hex(`2007000c 0f100008 000000${reason}`);

  it.each([
    ['no Open', [], 60, error('0102')],
    ['no Keepalive', [OPEN], 60, error('0107')],
    ['a first message that is no Open', [KEEPALIVE], 0, error('0101')],
    ['the dead timer', [OPEN, KEEPALIVE], 120, close('02')],
    ['a malformed message', [OPEN, KEEPALIVE, hex('200a0008 20100000')], 0, close('03')],
    ['five unknown messages', [OPEN, KEEPALIVE, hex('20630004'.repeat(5))], 0, close('05')],
  ])('ends on %s', (_, received, seconds, last) => {
    const { clock, sent, session } = start(...received);
    clock.advance(seconds * 1000);
    expect([session.state, sent.at(-1)]).toEqual(['closed', last]);
  });

  it('sends keepalives, and lives while it hears them', () => {
    const { clock, sent, session } = start(OPEN, KEEPALIVE);
    clock.advance(119_000);
    session.receive(KEEPALIVE);
    clock.advance(119_000);
    expect([session.state, ...sent.slice(1)]).toEqual(['up', ...Array(8).fill(KEEPALIVE)]);
  });

  it('takes the timers that the router proposes', () => {
    const { sent } = start(OPEN, hex('20060014 0d100008 00000104 01100008 200a2801'));
    expect(decode(sent.at(-1)!)[0]!.objects).toMatchObject([{ keepalive: 10, deadTimer: 40 }]);
  });

  it('leaves its LSPs behind, stale, until the state timeout', () => {
    const { clock, session, peer } = start(OPEN, KEEPALIVE, REPORT);
    session.end('lost');
    clock.advance(59_000);
    expect(peer.lsps.byName.get('ab')).toMatchObject({ stale: true, delegated: false });
    clock.advance(1000);
    expect(peer.lsps.byId.size).toBe(0);
  });
});
