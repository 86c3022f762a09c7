import { checkKeys } from '../bfd/authentication/configured.js';
import { KEY_CHAIN } from '../bfd/model.js';
import { attachEngine } from '../runtime/engine/attach-engine.js';
import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { targetFault } from '../sbfd/faults.js';
import { targetOf } from '../sbfd/translate.js';
import { type Model, PATH_TRACE, STATISTICS, TRACE_PATH, TRACED } from './model.js';
import { failureReport, statisticsReport, traceReport } from './report.js';
import type { PathTraceProtocol } from './spec.js';
import { alertOf, limitsOf, specOf } from './translate.js';

/** draft-akiya-bfd-seamless-alert-discrim-00, on the reflector of the adapter `sbfd`. */
export const pathTraceAdapter = defineAdapter<Model>({
  name: 'path-trace',
  config: [PATH_TRACE, KEY_CHAIN],
  after: ['sbfd'],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux();
  const engine = attachEngine<PathTraceProtocol>(context, 'path-trace', {
    onEvent: ({ failure, trace }) => context.notify(TRACED, failureReport(failure, trace)),
    onLost: () => undefined,
  });

  return {
    check: ({ after }) => checkKeys(after.get(PATH_TRACE)?.authentication, after),
    async apply(changes) {
      // The removal of a key chain must not start what its commit has yet to create.
      if (changes.of(PATH_TRACE).length === 0 && !changes.before.get(PATH_TRACE)) return;
      await engine.update([[PATH_TRACE, specOf(changes.after)]]);
    },
    state: {
      async [STATISTICS]() {
        const counters = await engine.read('counters', undefined);
        return counters && statisticsReport(counters);
      },
    },
    operations: {
      async [TRACE_PATH](input) {
        const target = targetOf(input);
        const fault = targetFault(target);
        if (fault) throw new Error(fault);
        const alert = alertOf(context.configuration, input['alert-discriminator']);
        return traceReport(await engine.call('trace', { target, alert, limits: limitsOf(input) }));
      },
    },
    stop: () => engine.detach(),
  };
}
