import { messageOf } from '../../../yang/error.js';
import { type AdapterContext, defineAdapter, entryByEntry, type Handlers } from '../../index.js';
import { delegateTo } from '../../runtime/delegation/delegate-to.js';
import { hasAny } from '../../runtime/delegation/delegation.js';
import { requireLinux } from '../../system/linux/capabilities.js';
import { owesKernel } from '../../system/linux/managed/owes-kernel.js';
import { Upkeep } from '../../system/linux/managed/upkeep.js';
import { Nftables } from '../../system/linux/nftables/nftables.js';
import { listSets } from '../../system/linux/nftables/table-outline.js';
import { watchNetwork } from '../../system/linux/rtnetlink/watch.js';
import { AddressPlan } from '../address-plan.js';
import { Heartbeats } from './heartbeats.js';
import { Lifelines } from './lifelines.js';
import { IDLE_METRICS, sessionMetrics } from './metrics.js';
import {
  CLOSE_SERVICE_INTERFACE,
  CONTROL_PLANE,
  HEARTBEAT,
  HOST_SETTINGS,
  INTERFACE,
  type Model,
  OPEN_SERVICE_INTERFACE,
  PORT,
  PROFILE,
  SEGMENT,
  SERVICE_INTERFACE,
  SETTINGS,
  USER,
} from './model.js';
import { reportPorts } from './port-resources.js';
import { checkServiceGoesOn } from './service.js';
import { ServiceEnd } from './sessions/service-end.js';
import { TABLE } from './sets.js';

const NAME = 'bng-user-plane';
const TABLES = [PROFILE, INTERFACE, SEGMENT, USER] as const;
const DELEGATED = [SETTINGS, ...TABLES, ...HOST_SETTINGS] as const;

/** The user plane of draft-wcg-i2rs-cu-separation-infor-model-02 on Linux. See delegate.ts too. */
export const userPlaneAdapter = defineAdapter<Model>({
  name: NAME,
  config: [CONTROL_PLANE, ...(DELEGATED as readonly string[] as typeof TABLES)],
  after: ['interfaces', 'arp'],
  start,
});

async function start(context: AdapterContext<Model>): Promise<Handlers<Model>> {
  requireLinux('CAP_NET_ADMIN');
  requireNftables();
  const { memo } = context;
  const worker = await delegateTo(() => import('./delegate.js'), context, {
    adapter: NAME,
    paths: DELEGATED,
    hasWork: (configuration) => TABLES.some((path) => hasAny(configuration.all(path))),
    // An agent that has ever had tables may have died before it could remove them.
    owes: ({ initial }) => (initial ? memo.read() !== undefined : owesKernel(memo)),
  });
  const plan = new AddressPlan();
  const heartbeats = new Heartbeats(context);
  const service = new ServiceEnd(context);
  const lifelines = new Lifelines();
  const upkeep = new Upkeep(context);
  const portsChanged = () => context.stateChanged(PORT);
  const onLink = () => upkeep.schedule(portsChanged);
  const monitor = watchNetwork({ onLink, onOverflow: onLink });

  return {
    check(changes) {
      plan.check(changes.of(USER));
      checkServiceGoesOn(changes.of(USER));
      lifelines.check(changes);
    },
    apply(changes) {
      plan.apply(changes.of(USER));
      service.apply(changes);
      return worker.apply(changes);
    },
    operations: {
      [HEARTBEAT]: (input) => heartbeats.receive(input),
      [OPEN_SERVICE_INTERFACE]: (input) => service.invite(input),
      [CLOSE_SERVICE_INTERFACE]: ({ term }) => service.dismiss(term),
    },
    state: {
      [CONTROL_PLANE]: () => heartbeats.state,
      [SERVICE_INTERFACE]: () => service.state(),
      [USER]: entryByEntry(worker.state(USER)),
      [SEGMENT]: worker.state(SEGMENT),
      [PORT]: ({ entry }) => reportPorts(entry?.[0]?.toString()),
    },
    metrics: { ...worker.metrics(IDLE_METRICS), ...sessionMetrics(service) },
    async stop() {
      heartbeats.stop();
      lifelines.stop();
      monitor.close();
      upkeep.stop();
      await Promise.all([worker.stop(), service.stop()]);
    },
  };
}

function requireNftables(): void {
  try {
    listSets({ family: 'inet', table: TABLE });
    new Nftables().close();
  } catch (cause) {
    throw new Error(`It needs nftables, in the kernel and as libnftables: ${messageOf(cause)}`, {
      cause,
    });
  }
}
