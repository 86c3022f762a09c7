import type { MemoryBudget } from '../../datastore/memory/budget.js';
import { AGENT_STATE, type Metrics } from '../../datastore/metrics/metrics.js';

export function registerMemoryMetrics(metrics: Metrics, memory: MemoryBudget): void {
  const reveals = [AGENT_STATE] as const;
  const gauge = (help: string, collect: () => number) =>
    ({ help, type: 'gauge', reveals, collect }) as const;
  metrics.register({
    memory_budget_bytes: gauge(
      'The memory that data and requests may take together.',
      () => memory.capacity,
    ),
    memory_used_bytes: gauge(
      'The part of the budget that is in use, with garbage that is not yet collected.',
      () => memory.used,
    ),
    memory_reserved_bytes: gauge(
      'What the requests under way and the subscriptions have been charged.',
      () => memory.reserved,
    ),
    memory_refusals_total: {
      help: "Refusals because the budget, a user's share or the datastores' part was used up.",
      type: 'counter',
      reveals,
      collect: () =>
        Object.entries(memory.refusals).map(([reason, value]) => ({ labels: { reason }, value })),
    },
  });
}
