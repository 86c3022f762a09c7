import { readRing } from '../../../system/linux/bpf/ring.js';
import { decodeFrame, encodeFrame, PPPOE_SESSION } from '../../service-interface/frame.js';
import type { Commands, PortSpec, Tag } from '../../service-interface/messages.js';
import { ECHO, PPPOE_OVERHEAD, PROTOCOL } from '../../service-interface/ppp.js';
import { type AccessPort, AccessPorts, type PortSettings } from './access-ports.js';
import { Datapath } from './datapath.js';
import { PUNT } from './layout.js';
import { routingOf, SessionTable } from './session-table.js';

/** After a takeover. One may be lost, or overtaken by the last frames of the other user plane. */
const ANNOUNCEMENTS_MS = [0, 200, 1000];
const MACS = 12;
/** In an Echo-Request's payload. */
const ECHO_AT = {
  sessionId: 2,
  protocol: 6,
  code: PPPOE_OVERHEAD,
  magic: PPPOE_OVERHEAD + 4,
  end: PPPOE_OVERHEAD + 8,
};

/** Does what a control plane commands, and gives it the frames that it has to see. */
export class Forwarder {
  readonly datapath: Datapath;
  readonly ports: AccessPorts;
  readonly table: SessionTable;
  readonly #stopReading: () => void;
  #isClosed = false;

  readonly commands: Commands = {
    ports: (specs) => this.#changePorts(() => this.ports.set(specs)),
    set: (specs) => {
      this.ports.hasHadIpv6 ||= specs.some(({ ipv6 }) => ipv6.length > 0);
      return this.table.set(specs);
    },
    read: (ids) => this.table.read(ids),
    close: (ids) => {
      this.table.close(ids);
      return this.table.read(ids);
    },
    delete: (ids) => this.table.delete(ids),
    sweep: () => this.table.sweep(),
  };

  constructor(settings: PortSettings, onFrame: (port: PortSpec, frame: Buffer) => void) {
    this.datapath = new Datapath(settings.openPorts);
    this.ports = new AccessPorts(this.datapath, settings);
    this.table = new SessionTable(this.datapath, this.ports);
    this.#stopReading = readRing(this.datapath.maps.punts, (record) => {
      const port = this.ports.onLink(record.readUInt32LE(PUNT.link));
      const frame = frameIn(record);
      if (port && !this.#answerEcho(port, frame)) onFrame(port.spec, frame);
    });
  }

  refresh(settings = this.ports.settings): void {
    if (settings !== this.ports.settings) this.datapath.open(settings.openPorts);
    this.ports.settings = settings;
    this.#changePorts(() => this.ports.refresh());
  }

  /** Takes everything out of the kernel. */
  remove(): void {
    this.ports.set([]);
    this.datapath.remove();
    this.close();
  }

  close(): void {
    this.#isClosed = true;
    this.#stopReading();
    this.ports.close();
    this.datapath.close();
  }

  #changePorts(change: () => void): void {
    const before = this.ports.all();
    change();
    const isServing = (port?: AccessPort) =>
      port?.spec.isActive && !port.fault && port.spec.gatewayMac;
    const now = ({ spec }: AccessPort) => this.ports.named(spec.interface);
    for (const port of this.ports.all()) {
      const old = before.find((each) => now(each) === port);
      if (!isServing(port) || isServing(port) === isServing(old)) continue;
      for (const delay of ANNOUNCEMENTS_MS)
        setTimeout(() => this.#announce(port.spec.interface), delay).unref();
    }
    if (before.some((old) => !now(old) || routingOf(old) !== routingOf(now(old))))
      this.table.followPorts();
  }

  /** Switches learn by the outer tag. */
  #announce(name: string): void {
    const port = this.ports.named(name);
    if (!port || this.#isClosed) return;
    const vlans = new Map<number | undefined, readonly Tag[]>([[undefined, []]]);
    for (const spec of this.table.specs())
      if (spec.interface === name) vlans.set(spec.tags[0]?.id, spec.tags);
    for (const tags of vlans.values()) this.ports.announce(port, tags);
  }

  /** RFC 1661 5.8. So a PPP peer does not hang up while the control plane is away. */
  #answerEcho(port: AccessPort, bytes: Buffer): boolean {
    if (!this.table.hasPppoe) return false;
    const frame = decodeFrame(bytes);
    if (frame?.etherType !== PPPOE_SESSION || frame.payload.length < ECHO_AT.end) return false;
    const { source, tags, payload } = frame;
    if (
      payload.readUInt16BE(ECHO_AT.protocol) !== PROTOCOL.lcp ||
      payload[ECHO_AT.code] !== ECHO.request
    )
      return false;
    const pppoe = this.table.pppoeOf(port.spec.interface, { mac: source, tags })?.pppoe;
    if (pppoe?.sessionId !== payload.readUInt16BE(ECHO_AT.sessionId)) return false;
    payload[ECHO_AT.code] = ECHO.reply;
    payload.writeUInt32BE(pppoe.magic, ECHO_AT.magic);
    this.ports.send(
      port,
      encodeFrame({ ...frame, destination: source, source: port.spec.gatewayMac }),
    );
    return true;
  }
}

/** A copy, as it was on the wire. */
function frameIn(record: Buffer): Buffer {
  const frame = record.subarray(PUNT.frame, PUNT.frame + record.readUInt16LE(PUNT.length));
  const [type, control] = [record.readUInt16BE(PUNT.tagType), record.readUInt16LE(PUNT.tagControl)];
  const tag = type === 0 ? [] : [Buffer.of(type >> 8, type, control >> 8, control)];
  return Buffer.concat([frame.subarray(0, MACS), ...tag, frame.subarray(MACS)]);
}
