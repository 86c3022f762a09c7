// The engine with a clock of its own, and routers that are joined to it without sockets.
import { PceEngine } from '../../../adapters/pce/engine.js';
import { Counters } from '../../../adapters/pce/counters.js';
import { MESSAGE } from '../../../adapters/pce/packet/codes.js';
import { type Message, MessageDecoder } from '../../../adapters/pce/packet/decode.js';
import { encodeMessage } from '../../../adapters/pce/packet/encode.js';
import { all, type PcepObject } from '../../../adapters/pce/packet/objects.js';
import type { Session } from '../../../adapters/pce/session.js';
import type { LinkSpec, LspSpec, Settings, SpecChanges } from '../../../adapters/pce/spec.js';
import {
  END_OF_SYNC,
  openObject,
  reportObjects,
  type ScriptedReport,
} from '../../rig/scripted-pcc.js';
import { FakeClock } from '../../support/fake-clock.js';

export const [PCE, A, B, C, D] = ['127.0.0.1', '127.0.0.2', '127.0.0.3', '127.0.0.4', '127.0.0.5'];

/** A group that A made, with these flags in TLV 54. */
export const group = (type: number, id: number, bits = 0): PcepObject<'association'> => ({
  kind: 'association',
  type,
  id,
  source: A,
  tlvs: [{ type: 54, value: Buffer.of(0, 0, 0, bits) }],
});

export const groupsIn = ({ objects }: Message) =>
  all(objects, 'association').map(({ type, id, tlvs }) => [type, id, tlvs[0]!.value[3]]);

export const bandwidth = (kilobits: number): PcepObject<'bandwidth'> => ({
  kind: 'bandwidth',
  bytesPerSecond: kilobits * 125,
});

export const link = (from: string, to: string, metric = 10, bandwidth = Infinity): LinkSpec => ({
  from,
  to,
  metric,
  reverseMetric: metric,
  bandwidth,
});

export const lsp = (name: string, more: Partial<LspSpec> = {}): LspSpec => ({
  name,
  peer: A,
  pceInitiated: true,
  source: A,
  destination: D,
  setupType: 0,
  bandwidth: 0,
  hops: [],
  ...more,
});

export const SETTINGS: Settings = {
  address: PCE,
  port: 4189,
  keepalive: 30,
  deadTimer: 120,
  requestTimeout: 10,
  retryInterval: 30,
  stateTimeout: 60,
  trialGroupType: 65280,
  trialTlvType: 65520,
};

type Entries = { [List in keyof SpecChanges]?: SpecChanges[List]['set'] };

/** From A to D, the way by B is cheaper than that by C, and has room for 1000 kbit/s. */
export class TestPce {
  readonly clock = new FakeClock();
  readonly engine: PceEngine;

  constructor(
    settings: Partial<Settings> = {},
    public stored: unknown = undefined,
  ) {
    this.engine = new PceEngine(
      { ...SETTINGS, ...settings },
      {
        clock: this.clock,
        counters: new Counters(),
        memo: { read: () => this.stored, write: (value) => (this.stored = value) },
        notify: () => undefined,
        onStateChanged: () => undefined,
        onError(error) {
          throw error;
        },
      },
    );
    this.commit({
      peers: [A, D].map((address) => ({ address, maxLsps: 1000 })),
      nodes: [A, B, C, D].map((id, index) => ({ id, label: 100 + index })),
      links: [link(A, B, 1, 1000), link(B, D), link(A, C), link(C, D)],
    });
  }

  commit(set: Entries, removed: Entries = {}): void {
    const lists = ['peers', 'nodes', 'links', 'lsps', 'pairs'] as const;
    const deltas = lists.map((list) => [
      list,
      { set: set[list] ?? [], removed: removed[list] ?? [] },
    ]);
    this.engine.apply(Object.fromEntries(deltas));
  }

  /** Lets answers be seen, and the engine plan. */
  async settle(milliseconds = 100): Promise<void> {
    await Promise.resolve();
    this.clock.advance(milliseconds);
    await Promise.resolve();
  }

  reported(name: string, peer = A) {
    return this.engine.peers.get(peer)!.lsps.byName.get(name);
  }

  connect(address = A): TestRouter {
    return new TestRouter(this.engine, address);
  }

  /** Opens a session, and does not synchronize. */
  greet(open: Partial<PcepObject<'open'>> = {}, address = A): TestRouter {
    const router = this.connect(address);
    router.send(MESSAGE.open, openObject(open));
    router.send(MESSAGE.keepalive);
    router.take();
    return router;
  }

  open(reports: ScriptedReport[] = [], open: Partial<PcepObject<'open'>> = {}, address = A) {
    const router = this.greet(open, address);
    for (const report of reports) router.report({ ...report, sync: true });
    router.send(MESSAGE.report, ...END_OF_SYNC);
    return router;
  }
}

export class TestRouter {
  readonly sent: Buffer[] = [];
  readonly session: Session;

  constructor(engine: PceEngine, address: string) {
    const transport = { write: (bytes: Buffer) => this.sent.push(bytes), end: () => undefined };
    this.session = engine.accept(address, transport)!;
  }

  send(type: number, ...objects: PcepObject[]): void {
    this.session.receive(encodeMessage(type, objects));
  }

  report(...reports: ScriptedReport[]): void {
    this.send(MESSAGE.report, ...reports.flatMap(reportObjects));
  }

  /** What the PCE has sent since the last call, but for keepalives. */
  takeBytes(): Buffer[] {
    return this.sent.splice(0).filter((bytes) => bytes[1] !== MESSAGE.keepalive);
  }

  take(): Message[] {
    return [...new MessageDecoder().push(Buffer.concat(this.takeBytes()))];
  }

  /** Such as `6/9`, and `close` for a Close message. */
  takeErrors(): string[] {
    return this.take().flatMap(({ type, objects }) =>
      type === MESSAGE.close ? ['close'] : all(objects, 'error').map((e) => `${e.type}/${e.value}`),
    );
  }
}
