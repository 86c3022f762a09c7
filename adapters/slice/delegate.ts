import { hosting } from '../runtime/delegation/delegate-host.js';
import type { DelegateContext, DelegateHandlers } from '../runtime/delegation/delegate.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { Installation } from './installation.js';
import { sliceMetrics } from './metrics.js';
import { type Model, SLICE, SLICES } from './model.js';
import { reportSlices } from './report.js';
import { expand } from './translate.js';

export const startSliceWorker = hosting(start);

/** In the worker: installs the slices, and keeps them so. */
export function start(context: DelegateContext<Model>): DelegateHandlers<Model> {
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
    apply(changes) {
      const config = context.configuration.get(SLICES);
      const [fault] = installation.moveTo(expand(config, installation.plan));
      if (fault && !changes.initial) throw new Error(fault);
      publish();
    },
    state: { [SLICE]: () => reportSlices(installation) },
    metrics: sliceMetrics(() => reportSlices(installation)),
    // The slices stay in the kernel, and carry traffic while the agent restarts.
    stop() {
      monitor.close();
      upkeep.stop();
      installation.close();
    },
  };
}
