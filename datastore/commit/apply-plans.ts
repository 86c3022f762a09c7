import { type Diagnostic, messageOf, YangError } from '../../yang/error.js';
import type { Plan, Step } from './participant.js';

/**
 * Applies plans, which are in dependency order, and then stores the result. What goes is removed
 * first, dependants ahead of what they depend on. If anything fails, all that ran is undone, last
 * first, and the error is thrown.
 */
export async function applyPlans(
  plans: readonly Plan[],
  store: () => Promise<void>,
): Promise<void> {
  const removals = plans.flatMap((plan) => plan.removals ?? []).reverse();
  const updates = plans.flatMap((plan) => plan.updates ?? []);
  const started: Step[] = [];
  try {
    for (const step of [...removals, ...updates]) {
      started.push(step);
      await step.apply();
    }
    await store();
  } catch (error) {
    const failures = await undo(started);
    if (failures.length === 0) throw error;
    const [first, ...others] =
      error instanceof YangError
        ? error.diagnostics
        : [{ tag: 'operation-failed', message: messageOf(error) } as const];
    throw new YangError(first, [...others, ...failures]);
  }
}

async function undo(steps: readonly Step[]): Promise<Diagnostic[]> {
  const failures: Diagnostic[] = [];
  for (const step of steps.toReversed()) {
    await step.undo().catch((error: unknown) => {
      const message = `Nothing was stored, but the change could not be undone: ${messageOf(error)}`;
      failures.push({ tag: 'rollback-failed', message });
    });
  }
  return failures;
}
