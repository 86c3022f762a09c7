import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { checkSlices } from './check.js';
import { Installation } from './installation.js';
import { sliceMetrics } from './metrics.js';
import { BOOKING, type Model, SLICE, SLICES } from './model.js';
import { reportSlices } from './report.js';
import { bookingOf, expand, localDevice } from './translate.js';

/** The part of draft-bryant-rtgwg-enhanced-vpn-01 that Linux can honour. */
export const sliceAdapter = defineAdapter<Model>({
  name: 'slice',
  config: [SLICES],
  after: ['interfaces'],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN');
  const installation = new Installation(context);
  const upkeep = new Upkeep(context, audit);
  let reported = '';

  function audit() {
    installation.repair();
    publish();
    installation.paths.probe();
  }

  function publish() {
    for (const [slice, reason] of installation.faults) {
      upkeep.warn({ slice, reason }, 'a slice is not installed');
    }
    const standing = JSON.stringify(
      reportSlices(installation).map(({ name, fault, warning, expansion }) => [
        name,
        fault,
        warning,
        expansion,
      ]),
    );
    if (standing !== reported) context.stateChanged(SLICE);
    reported = standing;
  }

  const auditSoon = () => {
    if (installation.plan) upkeep.schedule(audit);
  };
  const monitor = watchNetwork({ onLink: auditSoon, onAddress: auditSoon, onOverflow: auditSoon });

  return {
    check: (changes) => checkSlices(changes, installation.plan),
    apply(changes) {
      // What was stored while this adapter was off has never been checked.
      if (changes.initial) checkSlices(changes, installation.plan);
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
      installation.close();
    },
  };
}
