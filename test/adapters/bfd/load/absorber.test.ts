import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Absorber, type Expected } from '../../../../adapters/bfd/load/absorber.js';
import { SystemClock } from '../../../../adapters/runtime/engine/system-clock.js';
import { envelopeFor } from '../../../../adapters/system/linux/sockets/datagram.js';
import { IpSocket } from '../../../../adapters/system/linux/sockets/ip-socket.js';
import { hex } from '../../../support/bytes.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { ebpf } from '../../../support/ebpf.js';
import { recordingLog } from '../../../support/recording-log.js';
import { Rig, RIG_NEEDS } from '../../../rig/rig.js';
import { enter } from '../../../rig/enter.js';

const UP = hex('20c00318 00000009 00000001 0000c350 0000c350 00000000');
const PORT = 3784;

describeNeeding([...RIG_NEEDS, ebpf], 'the absorber', () => {
  const rig = new Rig();
  beforeAll(async () => enter(await rig.namespace()));
  afterAll(() => rig.close());

  describe.each([
    ['ipv4', '127.0.0.1'],
    ['ipv6', '::1'],
  ] as const)('of %s', (family, address) => {
    const [clock, log] = [new SystemClock(), recordingLog()];
    const absorber = new Absorber({ clock, log });
    const usual: Expected = { family, port: PORT, link: 1, lowestTtl: 255 };
    let [expected, delivered] = [usual, [] as string[]];
    let socket: IpSocket, record: NonNullable<ReturnType<Absorber['open']>>;
    let onQuiet = () => {};

    const start = (changes: Partial<Expected> = {}, limit = 60_000) => {
      expected = { ...usual, ...changes };
      expect(record.start(UP, limit, () => onQuiet())).toBe(true);
    };
    /** Whether the packet reaches the socket. An empty one after it shows when it would have. */
    async function passes(payload: Buffer, ttl = 255) {
      delivered = [];
      const envelope = envelopeFor({ address, port: PORT, ttl });
      socket.sendAll([payload, Buffer.alloc(0)].map((each) => ({ ...envelope, payload: each })));
      await expect.poll(() => delivered, { interval: 2 }).toContain('');
      return delivered.includes(payload.toString('hex'));
    }

    beforeAll(() => {
      socket = new IpSocket({ family, protocol: 'udp', port: PORT });
      socket.receive(({ payload }) => delivered.push(payload.toString('hex')));
      absorber.attach(socket, family, PORT);
      expect(log.lines).toEqual([]);
      record = absorber.open(() => expected)!;
    });
    afterAll(() => socket.close());

    it('counts and times the repeats, until it is stopped', async () => {
      expect(await passes(UP)).toBe(true);
      start();
      expect(await passes(UP)).toBe(false);
      const before = clock.now();
      expect(await passes(UP)).toBe(false);
      expect([record.takeCount(), record.takeCount()]).toEqual([2, 0]);
      const heardAt = record.stop();
      expect(heardAt).toBeGreaterThan(before - 0.1);
      expect(heardAt).toBeLessThan(clock.now());
      expect(await passes(UP)).toBe(true);
    });

    it('delivers a packet that differs in any octet, or in its length', async () => {
      start();
      for (let at = 0; at < UP.length; at++) {
        expect(await passes(Buffer.from(UP).fill(UP[at] ^ 1, at, at + 1))).toBe(true);
      }
      expect(await passes(UP.subarray(0, 23))).toBe(true);
      expect(await passes(Buffer.concat([UP, Buffer.of(0)]))).toBe(true);
      expect(record.takeCount()).toBe(0);
    });

    it.each([
      [true, {}, 254],
      [true, { link: 2 }, 255],
      [true, { port: 4784 }, 255],
      [true, { family: family === 'ipv4' ? 'ipv6' : 'ipv4' }, 255],
      [false, { link: 0, lowestTtl: 250 }, 250],
      [true, { link: 0, lowestTtl: 250 }, 249],
    ] as const)(
      'delivers (%s) what is expected with %o and has TTL %i',
      async (is, changes, ttl) => {
        start(changes);
        expect(await passes(UP, ttl)).toBe(is);
      },
    );

    it('reports silence, and not before the Detection Time has nearly passed', async () => {
      const quiet = new Promise<number>((resolve) => {
        onQuiet = () => resolve(clock.now() - record.stop());
      });
      start({}, 160);
      await passes(UP);
      expect(await quiet).toBeGreaterThanOrEqual(150);
    });

    it('forgets a session that is closed', async () => {
      start();
      record.close();
      expect(await passes(UP)).toBe(true);
    });
  });

  it("does nothing, and says so, if the kernel's clock is another", () => {
    const log = recordingLog();
    const absorber = new Absorber({ clock: new FakeClock(), log });
    const socket = new IpSocket({ family: 'ipv4', protocol: 'udp' });
    absorber.attach(socket, 'ipv4', PORT);
    socket.close();
    expect(absorber.open(() => expect.unreachable())).toBeUndefined();
    expect(log.lines).toMatchObject([{ message: expect.stringMatching(/reads every packet/) }]);
  });
});
