import { libc } from '../../system/linux/libc.js';
import { type Message, MessageVector } from '../../system/linux/sockets/message-vector.js';
import { MANDATORY_LENGTH } from '../packet.js';
import type { Pace } from '../session/transport.js';

/** A burst of this many takes half of a peer's socket buffer, if that is as Linux makes it. */
const CAPACITY = 128;

export interface Member {
  readonly fd: number;
  readonly message: Message;
  onRefused(): void;
}

/** Members next to each other that have one socket, and so take one system call. */
interface Run {
  readonly fd: number;
  readonly start: number;
  end: number;
  readonly headers: Buffer;
}

/** Packets that are sent together, time after time. They lie ready as the kernel takes them. */
export class Cohort<M extends Member> {
  readonly members: M[] = [];
  /** How often it has been sent, and when last. */
  rounds = 0;
  sentAt = -Infinity;
  /** Laid out only when it is sent: in a mass failure, members come and go in haste. */
  #vector?: MessageVector;
  #runs?: Run[];

  /** Cohorts of one `kind` may trade members. */
  constructor(
    readonly kind: string,
    readonly pace: Pick<Pace, 'interval' | 'multiplier'>,
    public due: number,
  ) {}

  get isFull(): boolean {
    return this.members.length === CAPACITY;
  }

  add(member: M): void {
    this.members.push(member);
    this.#runs = undefined;
  }

  remove(member: M): void {
    const index = this.members.indexOf(member);
    const last = this.members.pop() as M;
    if (last !== member) this.members[index] = last;
    this.#runs = undefined;
  }

  send(now: number): void {
    this.rounds++;
    this.sentAt = now;
    const vector = (this.#vector ??= new MessageVector(CAPACITY, MANDATORY_LENGTH));
    for (const { fd, start, end, headers } of (this.#runs ??= this.#layOut(vector))) {
      for (let next = start; next < end; next++) {
        const rest = next === start ? headers : vector.headersFrom(next);
        next += Math.max(0, libc().sendmmsg(fd, rest, end - next, 0));
        if (next < end) this.members[next]?.onRefused();
      }
    }
  }

  #layOut(vector: MessageVector): Run[] {
    const runs: Run[] = [];
    for (const [start, { fd, message }] of this.members.entries()) {
      vector.put(start, message);
      const last = runs.at(-1);
      if (last?.fd === fd) last.end++;
      else runs.push({ fd, start, end: start + 1, headers: vector.headersFrom(start) });
    }
    return runs;
  }
}
