import { hosting } from '../../runtime/delegation/delegate-host.js';
import type { DelegateContext, DelegateHandlers } from '../../runtime/delegation/delegate.js';
import { HOLDERS_OF_KNOBS } from '../../system/linux/managed/link-overrides.js';
import { watchNetwork } from '../../system/linux/rtnetlink/watch.js';
import { usersByStatus } from './metrics.js';
import { type Model, PORT_CHANGED, SEGMENT, USER } from './model.js';
import { PortHistory } from './port-resources.js';
import { countByStatus, reportUsers } from './report.js';
import { UserPlane } from './user-plane.js';

export const startUserPlaneWorker = hosting(start, HOLDERS_OF_KNOBS);

/** In the worker: all that follows links or hears packets, and so all that is in the kernel. */
export function start(context: DelegateContext<Model>): DelegateHandlers<Model> {
  const plane = new UserPlane(context);
  const { users, ports, segments, upkeep } = plane;
  const history = new PortHistory();

  function followNetwork() {
    plane.followNetwork();
    if (segments.isEmpty) return;
    segments.reconcile();
    context.stateChanged(SEGMENT);
  }

  function announcePorts() {
    const changes = history.changes();
    if (ports.isEmpty) return;
    for (const change of changes) context.notify(PORT_CHANGED, change);
    if (changes.some(({ name }) => ports.named(name))) context.stateChanged(USER);
  }

  const monitor = watchNetwork({
    onLink(link, removed) {
      ports.onLink(link, removed);
      upkeep.schedule(followNetwork);
      upkeep.schedule(announcePorts);
    },
    onAddress(address, removed) {
      if (removed) ports.onAddressRemoved(address);
      upkeep.schedule(followNetwork);
    },
    onOverflow() {
      for (const job of [ports.reconcile, followNetwork, announcePorts]) upkeep.schedule(job);
    },
  });

  return {
    apply: (changes) => plane.apply(changes),
    state: {
      [USER]: ({ entry }) => reportUsers(plane, entry?.[0]?.toString()),
      [SEGMENT]: ({ entry }) => segments.report(entry?.[0]?.toString()),
    },
    metrics: { bng_users: { collect: () => usersByStatus(countByStatus(users, ports)) } },
    stop() {
      monitor.close();
      plane.stop();
    },
  };
}
