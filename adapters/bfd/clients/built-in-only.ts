import { FRR } from '../../system/frr/daemon.js';
import type { Adapter, Changes, Configuration, Configured, ModelShape } from '../../index.js';

const REFUSAL = `This needs BFD from the built-in engine, but ${FRR}/bfd gives the ports to FRR.`;

/** Makes an adapter refuse the nodes that `usersIn` finds, for as long as bfdd runs BFD. */
export function needingBuiltInBfd<M extends ModelShape>(
  adapter: Adapter,
  usersIn: (
    configuration: Configuration<M>,
    /** Given if the ports were FRR's before too, so that only these can have added a user. */
    changes?: Changes<M>,
  ) => Iterable<Pick<Configured<unknown>, 'refusal'>>,
): Adapter {
  return {
    ...adapter,
    config: [...adapter.config, FRR],
    async start(context) {
      const handlers = await adapter.start(context);
      return {
        ...handlers,
        check(changes) {
          const { before, after } = changes;
          const news = before.get(FRR)?.bfd ? (changes as unknown as Changes<M>) : undefined;
          const [user] = after.get(FRR)?.bfd
            ? usersIn(after as unknown as Configuration<M>, news)
            : [];
          if (user) throw user.refusal(REFUSAL);
          return handlers.check?.(changes);
        },
      };
    },
  };
}
