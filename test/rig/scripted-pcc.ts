import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { MESSAGE } from '../../adapters/pce/packet/codes.js';
import { type Message, MessageDecoder } from '../../adapters/pce/packet/decode.js';
import { encodeMessage } from '../../adapters/pce/packet/encode.js';
import { first, type PcepObject, splitBefore } from '../../adapters/pce/packet/objects.js';
import { waitFor } from './wait.js';

/** One state report. The defaults are those of a delegated RSVP-TE LSP that is up. */
export interface ScriptedReport extends Partial<Omit<PcepObject<'lsp'>, 'kind'>> {
  /** With both ends. */
  route: string[];
  srpId?: number;
  setupType?: number;
  lspId?: number;
  tunnelId?: number;
  more?: PcepObject[];
}

export const srpIdOf = ({ objects }: Message) => first(objects, 'srp')!.id;
export const hopsOf = ({ objects }: Message) => first(objects, 'ero')?.hops.map((h) => h.address);

export const openObject = (open: Partial<PcepObject<'open'>> = {}): PcepObject => ({
  kind: 'open',
  keepalive: 0,
  deadTimer: 0,
  sessionId: 1,
  stateful: { update: true, instantiation: true },
  setupTypes: [0, 1],
  maxSidDepth: 10,
  associationTypes: [4, 5, 65280],
  ...open,
});

export const END_OF_SYNC: PcepObject[] = [
  { kind: 'lsp', plspId: 0 },
  { kind: 'ero', hops: [] },
];

export function reportObjects(report: ScriptedReport): PcepObject[] {
  const { route, srpId = 0, setupType = 0, lspId = 1, tunnelId = 7, more = [], ...lsp } = report;
  const [source, destination] = [route[0]!, route.at(-1)!];
  const identifiers = { source, destination, lspId, tunnelId, extendedTunnelId: source };
  const flags = { delegate: true, administrative: true, status: 'up' } as const;
  return [
    { kind: 'srp', id: srpId, setupType },
    { kind: 'lsp', plspId: 1, ...flags, identifiers, ...lsp },
    ...more.filter(({ kind }) => kind === 'association'),
    { kind: 'ero', hops: route.slice(1).map((address) => ({ address })) },
    ...more.filter(({ kind }) => kind !== 'association'),
  ];
}

/** The reports of a router that carries out each request of a PCInitiate message. */
export function instantiated({ objects }: Message, firstPlspId = 1): ScriptedReport[] {
  return splitBefore(objects, ({ kind }) => kind === 'srp').map((request, index) => ({
    srpId: first(request, 'srp')!.id,
    plspId: firstPlspId + index,
    name: first(request, 'lsp')!.name,
    create: true,
    route: [
      first(request, 'endPoints')!.source,
      ...first(request, 'ero')!.hops.map((h) => h.address!),
    ],
    more: request.filter(({ kind }) => kind === 'association' || kind === 'bandwidth'),
  }));
}

/** A PCEP client over TCP that says only what its script tells it to. */
export class ScriptedPcc {
  /** Everything that the PCE has sent. */
  bytes = Buffer.alloc(0);
  closed = false;
  readonly #unread: Message[] = [];

  private constructor(readonly socket: Socket) {
    const decoder = new MessageDecoder();
    socket.on('error', () => undefined).on('close', () => (this.closed = true));
    socket.on('data', (bytes) => {
      this.bytes = Buffer.concat([this.bytes, bytes]);
      this.#unread.push(...decoder.push(bytes));
    });
  }

  static async connect(host: string, localAddress: string): Promise<ScriptedPcc> {
    const pcc = new ScriptedPcc(connect({ host, port: 4189, localAddress, noDelay: true }));
    await once(pcc.socket, 'connect');
    return pcc;
  }

  /** Opens the session, and synchronizes with these LSPs. */
  async open(reports: ScriptedReport[] = [], open: Partial<PcepObject<'open'>> = {}) {
    this.send(MESSAGE.open, openObject(open));
    await this.expect(MESSAGE.open);
    this.send(MESSAGE.keepalive);
    for (const report of reports) this.report({ ...report, sync: true });
    this.send(MESSAGE.report, ...END_OF_SYNC);
    return this;
  }

  send(type: number, ...objects: PcepObject[]): void {
    this.socket.write(encodeMessage(type, objects));
  }

  /** In one message. */
  report(...reports: ScriptedReport[]): void {
    this.send(MESSAGE.report, ...reports.flatMap(reportObjects));
  }

  /** The next message but for keepalives, which must be of this type. */
  async expect(type: number): Promise<Message> {
    const next = () => {
      while (this.#unread[0]?.type === MESSAGE.keepalive) this.#unread.shift();
      return this.#unread.shift();
    };
    const message = await waitFor(`a message of type ${type}`, next, { intervalMs: 5 });
    if (message.type !== type) throw new Error(`Expected type ${type}: ${JSON.stringify(message)}`);
    return message;
  }

  /** Error-Type and Error-value. */
  async expectError(): Promise<number[]> {
    const { type, value } = first((await this.expect(MESSAGE.error)).objects, 'error')!;
    return [type, value];
  }
}
