import { YangError } from '../error.js';
import type { Cursor } from '../xpath/cursor.js';
import type { Check, Run } from './rule.js';

/** A constraint that looks at a few nodes is not counted, however many instances it has. */
const FREE_STEPS_PER_CHECK = 200;
const STEPS_PER_SLICE = 10_000;
/** Nobody gets a turn during one check. */
const SHARE_OF_ONE_CHECK = 1 / 4;

/** The work of one validation: how much it may be, and when to let others in. */
export class Effort {
  /** The budget for the trees of its runs. */
  readonly stepsPerCheck: number;
  private counted = 0;
  private sincePause = 0;

  constructor(private readonly maxSteps = Infinity) {
    this.stepsPerCheck = Math.ceil(maxSteps * SHARE_OF_ONE_CHECK);
  }

  check(check: Check, at: Cursor, run: Run): void {
    const { tree } = run;
    try {
      check(at, run);
    } catch (error) {
      throw tree.spent > this.stepsPerCheck ? this.refusal() : error;
    }
    const { spent } = tree;
    tree.refund(spent);
    this.sincePause += spent + 1;
    if (spent <= FREE_STEPS_PER_CHECK) return;
    if ((this.counted += spent) > this.maxSteps) throw this.refusal();
  }

  /** True once for each slice. */
  takePause(): boolean {
    if (this.sincePause < STEPS_PER_SLICE) return false;
    this.sincePause = 0;
    return true;
  }

  private refusal(): YangError {
    const message =
      `Validation needs more work than the limit "validation-steps" (${this.maxSteps}) allows. ` +
      'The usual cause is a "must" or a "when" that searches a long list for each of its entries.';
    return new YangError({ tag: 'resource-denied', message });
  }
}
