import type { AdapterContext } from '../contract/adapter.js';
import type { ModelShape } from '../contract/model.js';
import type { Delegate, DelegateHandlers } from './delegate.js';
import { Delegation, type DelegationTerms } from './delegation.js';
import { memosElsewhere } from './memos-elsewhere.js';

export type Delegated<M extends ModelShape> = Pick<Delegation<M>, keyof Delegation<M>>;

/**
 * Gives work to a delegate in a worker. Workers need Linux, and memos that are files: elsewhere the
 * delegate is loaded, and runs on the agent's thread.
 */
export async function delegateTo<M extends ModelShape>(
  load: () => Promise<{ readonly start: Delegate<M> }>,
  context: AdapterContext<M>,
  terms: DelegationTerms<M>,
): Promise<Delegated<M>> {
  const hasWorkers = process.platform === 'linux' && context.shared(memosElsewhere).folder;
  if (hasWorkers) return new Delegation(context, terms);
  const handlers = (await load()).start(context);
  return direct(handlers as unknown as DelegateHandlers) as unknown as Delegated<M>;
}

const direct = (handlers: DelegateHandlers) => ({
  apply: handlers.apply,
  state: (path: string) => handlers.state?.[path],
  operation: (path: string) => handlers.operations?.[path],
  metrics: (idle: Record<string, object>) =>
    Object.fromEntries(
      Object.entries(idle).map(([name, metric]) => [
        name,
        { ...metric, ...handlers.metrics?.[name] },
      ]),
    ),
  ask: (name: string, argument: never) => Promise.resolve(handlers.questions?.[name]?.(argument)),
  stop: handlers.stop,
});
