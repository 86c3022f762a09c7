import { authenticationOf, checkKeys } from '../bfd/authentication/configured.js';
import { KEY_CHAIN } from '../bfd/model.js';
import { timeOf } from '../bfd/report.js';
import { attachEngine } from '../engine/attach-engine.js';
import { type AdapterContext, type Configuration, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../linux/capabilities.js';
import { targetFault } from '../sbfd/faults.js';
import { targetOf } from '../sbfd/translate.js';
import { type Alert, DEFAULT_ALERT_DISCRIMINATOR } from './alert.js';
import type { PathTraceProtocol, PathTraceSpec } from './engine.js';
import type { Model } from './model.generated.js';
import type { Trace, TraceLimits } from './trace.js';

const PATH_TRACE = '/yangway-path-trace:path-trace';
const STATISTICS = `${PATH_TRACE}/statistics`;
const TRACE_PATH = '/yangway-path-trace:trace-path';
const TRACED = '/yangway-path-trace:failed-path-traced';

type LimitsConfig = Omit<Model['config'][typeof PATH_TRACE]['on-failure'], 'session-type'>;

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
    onEvent({ failure: { type, initiator, target, date }, trace }) {
      context.notify(TRACED, {
        'session-type': type,
        initiator,
        'dest-addr': target.destination,
        'source-addr': target.source,
        interface: target.interface,
        'time-of-failure': timeOf(date),
        ...reportOf(trace),
      });
    },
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
        if (!engine.isRunning) return undefined;
        const { replies, requested, automatic, skipped } = await engine.call('counters', undefined);
        return {
          'reply-count': String(replies),
          'requested-trace-count': String(requested),
          'automatic-trace-count': String(automatic),
          'skipped-trace-count': String(skipped),
        };
      },
    },
    operations: {
      async [TRACE_PATH](input) {
        const target = targetOf(input);
        const fault = targetFault(target);
        if (fault) throw new Error(fault);
        const alert = alertOf(context.configuration, input['alert-discriminator']);
        return reportOf(await engine.call('trace', { target, alert, limits: limitsOf(input) }));
      },
    },
    stop: () => engine.detach(),
  };
}

function alertOf(configuration: Configuration<Model>, discriminator?: number): Alert {
  const config = configuration.get(PATH_TRACE);
  return {
    discriminator: discriminator ?? config?.['alert-discriminator'] ?? DEFAULT_ALERT_DISCRIMINATOR,
    authentication: authenticationOf(config?.authentication, configuration),
  };
}

function specOf(configuration: Configuration<Model>): PathTraceSpec | undefined {
  const onFailure = configuration.get(PATH_TRACE)?.['on-failure'];
  if (!onFailure) return undefined;
  const sessionTypes = [...(onFailure['session-type'] ?? [])];
  return { alert: alertOf(configuration), sessionTypes, limits: limitsOf(onFailure) };
}

const limitsOf = (config: LimitsConfig): TraceLimits => ({
  attempts: config.attempts,
  timeout: config.timeout,
  maxTtl: config['max-ttl'],
  maxSilentHops: config['max-silent-hops'],
});

const reportOf = ({ result, hops }: Trace) => ({
  result,
  'last-responder': hops.findLast(Boolean)?.responder,
  hop: hops.map((hop, index) => ({
    ttl: index + 1,
    address: hop?.responder,
    'round-trip-time': hop?.roundTripTime,
  })),
});
