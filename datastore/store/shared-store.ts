import { YangError } from '../../yang/error.js';
import type { RecordWrite, Store } from './store.js';

/** What the others tell their clients about an agent while it leads. */
export interface Candidate {
  readonly name: string;
  /** URLs. An import has none. */
  readonly netconf?: string;
  readonly restconf?: string;
}

export interface Leader extends Candidate {
  readonly term: number;
}

export interface Leadership {
  readonly term: number;
  /** Aborted, with the reason, once another agent may be leading. */
  readonly ended: AbortSignal;
}

/** A store of several agents. Only the leader's writes are taken; reads are as of `catchUp`. */
export interface SharedStore extends Store {
  /** Holds no secret. */
  readonly url: string;
  readonly leader: Leader | undefined;
  /** Of the latest leadership. */
  readonly term: number;
  /** The bytes that it may hold in all, if that is known. */
  readonly quota: number | undefined;
  /** Why it takes no writes, from this agent or any other. */
  readonly fault: string | undefined;
  /** Hands over each write of the others, in order. Not to be called while leading. */
  catchUp(apply: (writes: readonly RecordWrite[]) => void): Promise<void>;
  /** Resolves when there may be something to catch up with, and soon in any case. */
  changed(): Promise<void>;
  /** Undefined if another agent leads, or has written since `catchUp`. */
  campaign(candidate: Candidate, leastTerm?: number): Promise<Leadership | undefined>;
  /** Follows every leadership, also one that has ended, once no write is under way. */
  resign(): Promise<void>;
  /** A few words between the agents, which a standby may write too. They are no part of the records. */
  readNote(name: string): Promise<string | undefined>;
  /** Undefined removes it. */
  writeNote(name: string, text: string | undefined): Promise<void>;
}

export function describeLeader({ name, netconf, restconf }: Candidate): string {
  return netconf && restconf ? `"${name}", at ${restconf} and ${netconf}` : `"${name}"`;
}

export function notLeader(leader: Leader | undefined): YangError {
  const advice = leader
    ? `The leader is ${describeLeader(leader)}.`
    : 'It knows of no leader now: try again in a few seconds.';
  const message = `This agent is a standby, and has changed nothing. ${advice}`;
  return new YangError({ tag: 'resource-denied', appTag: 'yangway-agent:not-leader', message });
}
