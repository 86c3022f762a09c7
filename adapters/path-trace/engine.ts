import { messageOf } from '../../yang/error.js';
import type { Engine, EngineContext } from '../runtime/engine/engine.js';
import { InitiatorPort } from '../sbfd/initiator/sockets.js';
import { reflectorPort } from '../sbfd/reflector/sockets.js';
import type { Target } from '../sbfd/spec.js';
import { AlertResponder } from './alert.js';
import { watchFailures } from './failures.js';
import type {
  Alert,
  Failure,
  PathTraceProtocol,
  PathTraceSpec,
  Trace,
  TraceLimits,
} from './spec.js';
import { TraceQueue } from './trace-queue.js';
import { tracePath } from './trace.js';

export function startPathTraceEngine(
  context: EngineContext<PathTraceProtocol>,
): Engine<PathTraceProtocol> {
  const { alerts } = context.shared(reflectorPort).reflector;
  const responder = new AlertResponder();
  const queue = new TraceQueue();
  const counters = { requested: 0, automatic: 0, skipped: 0 };
  let spec: PathTraceSpec | undefined;

  /** One source port for the whole trace keeps it on one of several equal paths. */
  async function trace(target: Target, alert: Alert, limits: TraceLimits): Promise<Trace> {
    const channel = new InitiatorPort(context, target);
    try {
      return await tracePath(context.clock, channel, target.destination, alert, limits);
    } finally {
      channel.close();
    }
  }

  async function traceFailure(failure: Failure, { alert, limits }: PathTraceSpec) {
    try {
      context.emit({ failure, trace: await trace(failure.target, alert, limits) });
      counters.automatic++;
    } catch (thrown) {
      counters.skipped++;
      context.log.warn({ ...failure, reason: messageOf(thrown) }, 'a path could not be traced');
    }
  }

  const stopWatching = watchFailures(context, (failure) => {
    const [current, { type, initiator, target }] = [spec, failure];
    if (!current?.sessionTypes.includes(type)) return;
    const session = JSON.stringify([type, initiator, target]);
    if (!queue.add(session, () => traceFailure(failure, current))) counters.skipped++;
  });

  function configure(next: PathTraceSpec | undefined) {
    if (spec) alerts.delete(spec.alert.discriminator);
    spec = next;
    responder.authentication = next?.alert.authentication;
    if (next) alerts.set(next.alert.discriminator, responder);
    else queue.clear();
  }

  const save = () => ({ ...counters, replies: responder.replies });
  return {
    set: (_, item) => configure(item),
    delete: () => configure(undefined),
    calls: {
      trace({ target, alert, limits }) {
        counters.requested++;
        return trace(target, alert, limits);
      },
      counters: save,
    },
    save,
    restore({ replies, ...saved }: ReturnType<typeof save>) {
      Object.assign(counters, saved);
      responder.replies = replies;
    },
    stop() {
      stopWatching();
      configure(undefined);
    },
  };
}
