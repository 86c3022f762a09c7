import { FRR } from '../../system/frr/daemon.js';
import type { Adapter, Configuration, Configured, ModelShape } from '../../index.js';

const REFUSAL = `This needs BFD from the built-in engine, but ${FRR}/bfd gives the ports to FRR.`;

/** Makes an adapter refuse the nodes that `usersIn` finds, for as long as bfdd runs BFD. */
export function needingBuiltInBfd<M extends ModelShape>(
  adapter: Adapter,
  usersIn: (configuration: Configuration<M>) => Iterable<Configured<unknown>>,
): Adapter {
  return {
    ...adapter,
    config: [...adapter.config, FRR],
    async start(context) {
      const handlers = await adapter.start(context);
      return {
        ...handlers,
        check(changes) {
          const { after } = changes;
          const [user] = after.get(FRR)?.bfd ? usersIn(after as unknown as Configuration<M>) : [];
          if (user) throw user.refusal(REFUSAL);
          return handlers.check?.(changes);
        },
      };
    },
  };
}
