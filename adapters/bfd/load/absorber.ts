import { messageOf } from '../../../yang/error.js';
import type { Clock, Timer } from '../../runtime/engine/clock.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import type { IpFamily } from '../../system/linux/addresses.js';
import { call, compute, exitWith } from '../../system/linux/bpf/assembler.js';
import { HashMap, Program, SharedArray } from '../../system/linux/bpf/bpf.js';
import { type Socket, SOL_SOCKET } from '../../system/linux/sockets/socket.js';
import { MANDATORY_LENGTH } from '../packet.js';
import type { Absorption } from '../session/transport.js';
import { type FilterMaps, RECORD, RECORD_SIZE, repeatFilter, socketId } from './repeat-filter.js';

const SO_ATTACH_BPF = 50;
/** The packets of further sessions are all delivered. */
const CAPACITY = 32_768;
/** A session gets its Detection Time back when this share is left, so that sweeps are few. */
const LAST_SHARE = 1 / 16;

/** How the packets of a session must arrive. */
export interface Expected {
  readonly family: IpFamily;
  readonly port: number;
  /** 0 for any. */
  readonly link: number;
  readonly lowestTtl: number;
}

/**
 * Has the kernel count the packets that change nothing, and note when each session last had one.
 * The engine then hears only of news and of silence. Without eBPF it absorbs nothing.
 */
export class Absorber {
  /** Null once it has proved impossible. */
  #records?: Records | null;

  constructor(private readonly services: Pick<EngineServices, 'clock' | 'log'>) {}

  attach(socket: Socket, family: IpFamily, port: number): void {
    if (this.#records === null) return;
    try {
      this.#records ??= new Records(this.services.clock);
      const program = new Program('socket-filter', repeatFilter(this.#records, family, port));
      try {
        socket.setOption(SOL_SOCKET, SO_ATTACH_BPF, program.fd);
      } finally {
        program.close();
      }
    } catch (thrown) {
      this.#records ??= null;
      const fields = { adapter: 'bfd', reason: messageOf(thrown) };
      this.services.log.info(fields, 'BFD reads every packet; with eBPF it would use less CPU');
    }
  }

  /** For one session, once its port has been attached. */
  open(expected: () => Expected): (Absorption & { close(): void }) | undefined {
    return this.#records ? new SessionRecord(this.#records, expected) : undefined;
  }
}

/** The memory that is shared with the program, and the watch for silence. */
class Records implements FilterMaps {
  readonly indices: HashMap;
  readonly records: SharedArray;
  readonly words: Uint32Array;
  readonly #doubles: Float64Array;
  readonly #times: BigUint64Array;
  readonly #onQuiet: (() => void)[] = [];
  readonly #free: number[] = [];
  readonly #sweep: Timer;

  constructor(private readonly clock: Clock) {
    checkSameTime(clock);
    this.indices = new HashMap(4, 4, CAPACITY);
    this.records = new SharedArray(RECORD_SIZE, CAPACITY);
    this.words = new Uint32Array(this.records.memory);
    this.#doubles = new Float64Array(this.records.memory);
    this.#times = new BigUint64Array(this.records.memory);
    this.#sweep = clock.timer(() => this.#findQuiet());
  }

  /** The index of a record, if there is room. */
  claim(discriminator: Buffer, onQuiet: () => void): number | undefined {
    const index = this.#free.at(-1) ?? this.#onQuiet.length;
    const value = Buffer.from(Uint32Array.of(index).buffer);
    if (index === CAPACITY || !this.indices.set(discriminator, value)) return undefined;
    this.#free.pop();
    this.#onQuiet[index] = onQuiet;
    return index;
  }

  release(discriminator: Buffer, index: number): void {
    this.indices.delete(discriminator);
    this.#onQuiet[index] = () => undefined;
    this.#free.push(index);
  }

  arm(index: number, packet: Buffer, expected: Expected, silenceLimit: number): void {
    const now = this.clock.now();
    for (let at = 0; at < MANDATORY_LENGTH; at += 4) {
      this.words[word(index, 'packet') + at / 4] = packet.readUInt32LE(at);
    }
    this.words[word(index, 'link')] = expected.link;
    this.words[word(index, 'lowestTtl')] = expected.lowestTtl;
    this.#doubles[word(index, 'silenceLimit') / 2] = silenceLimit;
    this.#times[word(index, 'heardAt') / 2] = BigInt(Math.round(now * 1e6));
    // Last, so that the program never sees half a record.
    Atomics.store(this.words, word(index, 'socket'), socketId(expected.family, expected.port));
    if (now + silenceLimit < this.#sweep.deadline) this.#sweep.setAt(now + silenceLimit);
  }

  disarm(index: number): void {
    Atomics.store(this.words, word(index, 'socket'), 0);
  }

  heardAt(index: number): number {
    return Number(this.#times[word(index, 'heardAt') / 2]) / 1e6;
  }

  #findQuiet(): void {
    const now = this.clock.now();
    let next = Infinity;
    for (let index = 0; index < this.#onQuiet.length; index++) {
      if (this.words[word(index, 'socket')] === 0) continue;
      const limit = this.#doubles[word(index, 'silenceLimit') / 2] as number;
      const deadline = this.heardAt(index) + limit;
      if (deadline - now <= limit * LAST_SHARE) this.#onQuiet[index]?.();
      else next = Math.min(next, deadline);
    }
    this.#sweep.setAt(next);
  }
}

const word = (index: number, field: keyof typeof RECORD) =>
  (index * RECORD_SIZE + RECORD[field]) / 4;

class SessionRecord implements Absorption {
  #claim?: { readonly discriminator: Buffer; readonly index: number };

  constructor(
    private readonly records: Records,
    private readonly expected: () => Expected,
  ) {}

  start(packet: Buffer, silenceLimit: number, onQuiet: () => void): boolean {
    // The program finds a record by Your Discriminator, which a packet that says Up must have.
    if (packet.length !== MANDATORY_LENGTH) return false;
    if (!this.#claim) {
      const discriminator = Buffer.from(packet.subarray(8, 12));
      const index = this.records.claim(discriminator, onQuiet);
      if (index === undefined) return false;
      this.#claim = { discriminator, index };
      this.takeCount();
    }
    this.records.arm(this.#claim.index, packet, this.expected(), silenceLimit);
    return true;
  }

  stop(): number {
    if (!this.#claim) return -Infinity;
    this.records.disarm(this.#claim.index);
    return this.records.heardAt(this.#claim.index);
  }

  takeCount(): number {
    if (!this.#claim) return 0;
    return Atomics.exchange(this.records.words, word(this.#claim.index, 'count'), 0);
  }

  close(): void {
    this.stop();
    if (this.#claim) this.records.release(this.#claim.discriminator, this.#claim.index);
    this.#claim = undefined;
  }
}

/** In a time namespace, the program's time stamps would mean nothing here. */
function checkSameTime(clock: Clock): void {
  const milliseconds = [call('ktime_get_ns'), compute('r0', '/=', 1e6), exitWith('r0')];
  const program = new Program('socket-filter', milliseconds);
  try {
    const before = Math.floor(clock.now()) - 1;
    const elapsed = (program.run(Buffer.alloc(64)) - before) >>> 0;
    if (before + elapsed > clock.now() + 1) throw new Error("The kernel's clock is not ours.");
  } finally {
    program.close();
  }
}

/** For `services.shared`. */
export const absorber = (services: EngineServices): Absorber => new Absorber(services);
