import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../linux/capabilities.js';
import { Upkeep } from '../linux/managed/upkeep.js';
import { watchNetwork } from '../linux/rtnetlink/watch.js';
import { checkClaims, checkService } from './check.js';
import { bookingOf, expand, localDevice } from './expand.js';
import { Installation } from './installation.js';
import { BOOKING, type Model, SLICE, SLICES } from './model.js';
import { reportSlices, sliceMetrics } from './report.js';

/** The part of draft-bryant-rtgwg-enhanced-vpn-01 that Linux can honour. */
export const sliceAdapter = defineAdapter<Model>({
  name: 'slice',
  config: [SLICES],
  after: ['interfaces'],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN');
  const installation = new Installation(context.memo);
  const upkeep = new Upkeep(context, audit);
  let reported = '';

  function audit() {
    installation.repair();
    publish();
  }

  function publish() {
    for (const [slice, reason] of installation.faults) {
      upkeep.warn({ slice, reason }, 'a slice is not installed');
    }
    const standing = JSON.stringify(
      reportSlices(installation).map(({ name, fault, expansion }) => [name, fault, expansion]),
    );
    if (standing !== reported) context.stateChanged(SLICE);
    reported = standing;
  }

  const auditSoon = () => {
    if (installation.plan) upkeep.schedule(audit);
  };
  const monitor = watchNetwork({ onLink: auditSoon, onAddress: auditSoon, onOverflow: auditSoon });

  return {
    check(changes) {
      for (const change of changes.of(SLICES)) {
        if (change.kind === 'removed') continue;
        const refusal = (message: string, below?: string) => change.refusal(message, below);
        checkService(change.after, refusal);
        if (!changes.initial) checkClaims(change.after, installation.plan, refusal);
      }
    },
    apply(changes) {
      const [fault] = installation.moveTo(expand(changes.after.get(SLICES), installation.plan));
      if (fault && !changes.initial) throw new Error(fault);
      publish();
      context.stateChanged(BOOKING);
    },
    state: {
      [SLICE]: () => reportSlices(installation),
      [BOOKING]() {
        const config = context.configuration.get(SLICES);
        const device = config && localDevice(config);
        return device && bookingOf(config, device);
      },
    },
    metrics: sliceMetrics(installation),
    // The slices stay in the kernel, and carry traffic while the agent restarts.
    stop() {
      monitor.close();
      upkeep.stop();
    },
  };
}
