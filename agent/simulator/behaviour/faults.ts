import type { Participant, Plan } from '../../../datastore/commit/participant.js';
import type { Branch } from '../../../yang/data/tree.js';
import { YangError } from '../../../yang/error.js';
import type { Schema } from '../../../yang/schema/schema.js';
import {
  checkSettings,
  diagnosticOf,
  ERROR_RULES,
  oneOf,
  refuse,
  type SimulatedError,
  wholeNumber,
} from './settings.js';

export interface CommitRefusal extends SimulatedError {
  /** How many commits are refused: 1 by default. */
  readonly count?: number;
}

export interface RequestChoice {
  /** The element in NETCONF's `<rpc>`, an HTTP method, or a call of gNMI. By default, any. */
  readonly operation?: string;
  readonly count?: number;
}

export interface ReplyDelay extends RequestChoice {
  readonly milliseconds: number;
}

const COUNT = wholeNumber(1, Number.MAX_SAFE_INTEGER);
const DAY_MS = 86_400_000;
const HTTP_METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];
const GNMI_CALLS = ['Capabilities', 'Get', 'Set', 'Subscribe'];

/** Faults of one kind that are still to happen. Of those that match, the oldest goes first. */
class Pending<T extends RequestChoice> {
  faults: T[] = [];

  take(operation?: string): T | undefined {
    const at = this.faults.findIndex((each) => (each.operation ?? operation) === operation);
    const fault = this.faults[at];
    if (fault?.count === undefined) return fault;
    const rest = fault.count > 1 ? [{ ...fault, count: fault.count - 1 }] : [];
    this.faults = this.faults.toSpliced(at, 1, ...rest);
    return fault;
  }
}

/** The misbehaviour that a test has ordered of one device. */
export class Faults implements Participant {
  private readonly refusals = new Pending<CommitRefusal>();
  private readonly delays = new Pending<ReplyDelay>();
  private readonly drops = new Pending<RequestChoice>();
  private readonly releases = new Set<() => void>();

  constructor(private readonly schema: Schema) {}

  get status() {
    const { refusals, delays, drops } = this;
    return { refusals: refusals.faults, delays: delays.faults, drops: drops.faults };
  }

  refuseCommits(refusal: CommitRefusal): void {
    checkSettings(refusal, { ...ERROR_RULES, count: COUNT });
    this.refusals.faults.push({ ...refusal, count: refusal.count ?? 1 });
  }

  /** Without a count it lasts, so it takes the place of an earlier delay of the same requests. */
  delayReplies(delay: ReplyDelay): void {
    checkSettings(delay, { milliseconds: wholeNumber(0, DAY_MS), ...this.choiceRules });
    if (!Number.isInteger(delay.milliseconds)) refuse('A delay needs "milliseconds".');
    const others = this.delays.faults.filter(({ operation }) => operation !== delay.operation);
    // One for a single operation must not wait behind one for all.
    this.delays.faults = others.toSpliced(delay.operation ? 0 : others.length, 0, { ...delay });
  }

  dropOnRequest(choice: RequestChoice): void {
    checkSettings(choice, this.choiceRules);
    this.drops.faults.push({ ...choice, count: choice.count ?? 1 });
  }

  /** The requests that are being held up go on at once. */
  clear(): void {
    for (const pending of [this.refusals, this.delays, this.drops]) pending.faults = [];
    for (const release of this.releases) release();
  }

  async admits(operation: string): Promise<boolean> {
    const [delay, drop] = [this.delays.take(operation), this.drops.take(operation)];
    if (delay) await this.holdUp(delay.milliseconds);
    return !drop;
  }

  /** It refuses as it applies, so a `<validate>` passes and uses up no refusal. */
  plan(_before: Branch, _after: Branch, undoes?: boolean): Plan | undefined {
    if (undoes || this.refusals.faults.length === 0) return undefined;
    const pass = () => Promise.resolve();
    const apply = () => {
      const refusal = this.refusals.take();
      return refusal ? Promise.reject(new YangError(diagnosticOf(refusal))) : pass();
    };
    return { check: pass, updates: { apply, undo: pass } };
  }

  private get choiceRules() {
    const names = this.schema.root.operations.map(({ name }) => name);
    const expected =
      'the name of an RPC, as "edit-config"; "action"; an HTTP method, as "GET"; or a call of gNMI, as "Set"';
    return {
      operation: oneOf([...names, 'action', ...HTTP_METHODS, ...GNMI_CALLS], expected),
      count: COUNT,
    };
  }

  private holdUp(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const release = () => {
        clearTimeout(timer);
        this.releases.delete(release);
        resolve();
      };
      const timer = setTimeout(release, milliseconds);
      this.releases.add(release);
    });
  }
}
