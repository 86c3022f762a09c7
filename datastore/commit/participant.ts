import type { Branch } from '../../yang/data/tree.js';

export interface Step {
  apply(): Promise<void>;
  /** Also runs after an `apply` that failed, which may have done a part of its work. */
  undo(): Promise<void>;
}

/** One participant's share of a commit. */
export interface Plan {
  /** May refuse, and changes nothing. */
  check(): Promise<void>;
  readonly removals?: Step;
  readonly updates?: Step;
}

/** Something that makes configuration real. */
export interface Participant {
  /** Undefined when the change does not concern it. One that `undoes` is not checked. */
  plan(before: Branch, after: Branch, undoes?: boolean): Plan | undefined;
}
