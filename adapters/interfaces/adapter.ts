import { type AdapterContext, defineAdapter, type Handlers, type StateRequest } from '../index.js';
import { delegateTo } from '../runtime/delegation/delegate-to.js';
import { hasAny } from '../runtime/delegation/delegation.js';
import { memosElsewhere } from '../runtime/delegation/memos-elsewhere.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { owesKernel } from '../system/linux/managed/owes-kernel.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { listLinks } from '../system/linux/rtnetlink/links.js';
import { listNeighbours } from '../system/linux/rtnetlink/neighbours.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { allCollateral, missingIn } from '../system/linux/undo/collateral.js';
import { checkInterfaces } from './check.js';
import type { Blocked } from './ip-filter.js';
import { LinkHistory } from './link-history.js';
import { DISPLACED, INTERFACE, LEGACY_INTERFACE, type Model, NEIGHBORS } from './model.js';
import { asLegacyState, interfaceStates } from './report.js';

const CONFIG = [INTERFACE, ...NEIGHBORS] as const;

/** RFC 8343 and RFC 8344 on Linux. What changes the kernel is in delegate.ts. */
export const interfacesAdapter = defineAdapter<Model>({
  name: 'interfaces',
  config: CONFIG,
  start,
});

async function start(context: AdapterContext<Model>): Promise<Handlers<Model>> {
  requireLinux('CAP_NET_ADMIN');
  const worker = await delegateTo(() => import('./delegate.js'), context, {
    adapter: 'interfaces',
    paths: CONFIG,
    hasWork: (configuration) => hasAny(configuration.all(INTERFACE)),
    owes: ({ initial }) => owesKernel(context.memo) || (initial && hasLeftOvers()),
  });
  const upkeep = new Upkeep(context);

  function stateChanged() {
    context.stateChanged(INTERFACE);
    context.stateChanged(LEGACY_INTERFACE);
  }

  const tell = () => upkeep.schedule(stateChanged);
  const monitor = watchNetwork({
    onLink(link, removed) {
      if (removed) history.forget(link.index);
      else history.observe(link);
      tell();
    },
    onAddress: tell,
    onNeighbour: tell,
    onOverflow: tell,
  });
  const collateral = context.shared(allCollateral);
  const elsewhere = context.shared(memosElsewhere);
  collateral.onChange = elsewhere.onChange = () => context.stateChanged(DISPLACED);
  const history = new LinkHistory(listLinks());

  async function states({ entry }: StateRequest) {
    // The filter ends with its worker.
    const blocked = (await worker.ask('blocked').catch(() => undefined)) as Blocked | undefined;
    const configOf = (name: string) => context.configuration.get(INTERFACE, name);
    return interfaceStates({ history, blocked, configOf }, entry?.[0]?.toString());
  }

  return {
    check: checkInterfaces,
    apply: (changes) => worker.apply(changes),
    state: {
      [DISPLACED]() {
        const item = new Set([
          ...[...collateral.members].flatMap(({ missing }) => missing),
          ...[...elsewhere.memos.values()].flatMap(missingIn),
        ]);
        return item.size > 0 ? { item: [...item] } : undefined;
      },
      [INTERFACE]: states,
      [LEGACY_INTERFACE]: async (request) => (await states(request)).map(asLegacyState),
    },
    stop() {
      monitor.close();
      upkeep.stop();
      return worker.stop();
    },
  };
}

const hasLeftOvers = () => listNeighbours().some(({ mark }) => mark === OWNER_MARK.interfaces);
