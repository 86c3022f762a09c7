import type { SessionStatistics } from './statistics.js';

export interface Transport {
  /** Whether the packet left. The bytes are valid only during the call. */
  send(bytes: Buffer): boolean;
  readonly echo?: EchoPath;
  readonly repetition?: Repetition;
  readonly absorption?: Absorption;
}

/** A way out to the peer's forwarding plane and back. */
export interface EchoPath {
  /** Whether the packets of the peer's Echo function would be looped back here. */
  readonly loopsBack: boolean;
  /** Gets ready to send, if that is possible now. */
  open(onReturn: () => void): boolean;
  send(): void;
  close(): void;
}

export interface Pace {
  /** In microseconds. */
  readonly interval: number;
  readonly multiplier: number;
  /** The times of the last packet and of the next. */
  readonly sentAt: number;
  readonly due: number;
}

export type Counts = Pick<SessionStatistics, 'sent' | 'sendFailures'>;

/** Sends one packet over and over, for less than the session could. */
export interface Repetition {
  /** False if it cannot. The bytes are copied. */
  start(bytes: Buffer, pace: Pace, counts: Counts): boolean;
  /** `sentAt` is -Infinity if it has sent nothing. */
  stop(): Pick<Pace, 'sentAt' | 'due'>;
  /** Brings the counts up to date, as `stop` does. */
  count(): void;
}

/** Keeps from the session the packets that equal one which has just been accepted. */
export interface Absorption {
  /** False if it cannot. `onQuiet` is called by the time that none has come for `silenceLimit` ms. */
  start(packet: Buffer, silenceLimit: number, onQuiet: () => void): boolean;
  /** Returns when the last one came. */
  stop(): number;
  /** How many have come since this was last asked. */
  takeCount(): number;
}
