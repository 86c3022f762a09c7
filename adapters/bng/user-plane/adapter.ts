import { messageOf } from '../../../yang/error.js';
import { type AdapterContext, defineAdapter, type Handlers } from '../../index.js';
import { requireLinux } from '../../system/linux/capabilities.js';
import { listSets } from '../../system/linux/nftables/table-outline.js';
import { watchNetwork } from '../../system/linux/rtnetlink/watch.js';
import { AddressPlan } from '../address-plan.js';
import { Heartbeats } from './heartbeats.js';
import { userPlaneMetrics } from './metrics.js';
import {
  CONTROL_PLANE,
  HEARTBEAT,
  INTERFACE,
  type Model,
  PORT,
  PORT_CHANGED,
  PROFILE,
  SEGMENT,
  SETTINGS,
  USER,
} from './model.js';
import { PortHistory, reportPorts } from './port-resources.js';
import { reportUsers } from './report.js';
import { TABLE } from './sets.js';
import { UserPlane } from './user-plane.js';

/** The user plane of draft-wcg-i2rs-cu-separation-infor-model-02 on Linux. */
export const userPlaneAdapter = defineAdapter<Model>({
  name: 'bng-user-plane',
  config: [SETTINGS, CONTROL_PLANE, PROFILE, INTERFACE, SEGMENT, USER],
  after: ['interfaces', 'arp'],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN');
  const plane = createUserPlane(context);
  const { users, ports, segments, upkeep } = plane;
  const plan = new AddressPlan();
  const heartbeats = new Heartbeats(context);
  const history = new PortHistory();

  function followNetwork() {
    if (segments.isEmpty) return;
    segments.reconcile();
    context.stateChanged(SEGMENT);
  }

  function announcePorts() {
    const changes = history.changes();
    context.stateChanged(PORT);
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
    check: (changes) => plan.check(changes.of(USER)),
    apply(changes) {
      plan.apply(changes.of(USER));
      plane.apply(changes);
    },
    operations: { [HEARTBEAT]: (input) => heartbeats.receive(input) },
    state: {
      [CONTROL_PLANE]: () => heartbeats.state,
      [USER]: ({ entry }) => reportUsers(users, ports, entry?.[0]?.toString()),
      [SEGMENT]: ({ entry }) => segments.report(entry?.[0]?.toString()),
      [PORT]: ({ entry }) => reportPorts(entry?.[0]?.toString()),
    },
    metrics: userPlaneMetrics(plane),
    stop() {
      heartbeats.stop();
      monitor.close();
      plane.stop();
    },
  };
}

function createUserPlane(context: AdapterContext<Model>): UserPlane {
  try {
    listSets({ family: 'inet', table: TABLE });
    return new UserPlane(context);
  } catch (cause) {
    throw new Error(`It needs nftables, in the kernel and as libnftables: ${messageOf(cause)}`, {
      cause,
    });
  }
}
