import { messageOf } from '../../yang/error.js';
import { needingBuiltInBfd } from '../bfd/clients/built-in-only.js';
import { attachEngine } from '../runtime/engine/attach-engine.js';
import { inBatches } from '../runtime/engine/in-batches.js';
import { type AdapterContext, defineAdapter, type Handlers, type StateRequest } from '../index.js';
import type { IpFamily } from '../system/linux/addresses.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { requireNftables } from '../system/linux/nftables/nftables.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';
import { namingLostRoutes } from '../system/linux/undo/routes-on-virtual-addresses.js';
import { checkCreated, checkVrrp } from './check.js';
import type { VrrpProtocol } from './engine.js';
import { GroupTable } from './group-table.js';
import { vrrpMetrics } from './metrics.js';
import {
  FAMILIES,
  GLOBAL,
  INSTANCE,
  IP,
  type Model,
  NEW_MASTER,
  PROTOCOL_ERROR,
  ROUTER_ERROR,
} from './model.js';
import { globalState, ipv4InstanceState, ipv6InstanceState } from './report.js';
import { groupKey, isProtocolError, isRouterError, type VrrpEvent } from './spec.js';
import { usesBfd } from './translate.js';

const STATUSES_PER_CALL = 32;

/** RFC 8347 on Linux. */
export const vrrpAdapter = needingBuiltInBfd<Model>(
  defineAdapter<Model>({
    name: 'vrrp',
    config: [IP.ipv4, IP.ipv6, INSTANCE.ipv4, INSTANCE.ipv6],
    after: ['interfaces', 'bfd'],
    start,
  }),
  (configuration) =>
    FAMILIES.flatMap((family) => [...configuration.all(INSTANCE[family])]).filter(({ value }) =>
      usesBfd(value),
    ),
);

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN', 'CAP_NET_RAW');
  requireNftables();
  const { log, memo } = context;
  let countingSince = Date.now();
  const engine = attachEngine<VrrpProtocol>(context, 'vrrp', {
    onEvent: (event) => announce(context, event),
    onLost() {
      countingSince = Date.now();
      for (const family of FAMILIES) context.stateChanged(INSTANCE[family]);
    },
  });
  const warn = (message: string) => (thrown: unknown) =>
    log.warn({ reason: messageOf(thrown) }, message);

  const groups = new GroupTable(log);

  function statuses(
    family: IpFamily,
    { keys: [name], entry }: Pick<StateRequest, 'keys' | 'entry'>,
  ) {
    const wanted = groups.ids
      .filter((id) => id.family === family && id.interface === name)
      .filter(({ vrid }) => !entry || vrid === entry[0])
      .map(groupKey);
    return inBatches(engine, wanted, STATUSES_PER_CALL, (keys) => engine.call('statuses', keys));
  }

  return {
    check: checkVrrp,
    async apply(changes) {
      const items = groups.commit(changes);
      if (items.length === 0 && !changes.initial) return;
      // The memo says that the kernel may hold something of ours, which a crash would leave there.
      const wasInUse = memo.read() === true;
      const isInUse = groups.ids.length > 0;
      if (isInUse && !wasInUse) memo.write(true);
      await namingLostRoutes(log, OWNER_MARK.vrrp, async () => {
        await engine.update(items);
        if (isInUse) await engine.call('settle', undefined);
      });
      if (isInUse) {
        await checkCreated(changes, (family, name) => statuses(family, { keys: [name] }));
      } else if (wasInUse) {
        countingSince = Date.now();
        await engine
          .call('clear', undefined)
          .then(() => memo.write(false), warn('what VRRP left in the kernel cannot be cleared'));
      }
      for (const path of [GLOBAL, INSTANCE.ipv4, INSTANCE.ipv6] as const) {
        context.stateChanged(path);
      }
    },
    state: {
      [INSTANCE.ipv4]: async (request) => (await statuses('ipv4', request)).map(ipv4InstanceState),
      [INSTANCE.ipv6]: async (request) => (await statuses('ipv6', request)).map(ipv6InstanceState),
      async [GLOBAL]() {
        const { ids } = groups;
        const errors = ids.length > 0 ? await engine.read('errors', undefined) : undefined;
        return globalState(ids, errors ?? {}, countingSince);
      },
    },
    metrics: vrrpMetrics(async () => (await engine.read('states', undefined)) ?? []),
    stop: () => engine.detach(),
  };
}

function announce(context: AdapterContext<Model>, event: VrrpEvent): void {
  if (event.kind === 'changed') return context.stateChanged(INSTANCE[event.family]);
  if (event.kind === 'new-master') {
    const body = { 'master-ip-address': event.address, 'new-master-reason': event.reason };
    return context.notify(NEW_MASTER, body);
  }
  const { error, id } = event;
  if (isProtocolError(error)) {
    context.notify(PROTOCOL_ERROR, { 'protocol-error-reason': error });
  } else if (isRouterError(error)) {
    const group = { vrid: id.vrid };
    context.notify(ROUTER_ERROR, {
      interface: id.interface,
      ...(id.family === 'ipv4' ? { ipv4: group } : { ipv6: group }),
      'virtual-router-error-reason': error,
    });
  }
}
