import { timeOf } from '../bfd/report.js';
import type { Model, STATISTICS, TRACED } from './model.js';
import type { Counters, Failure, Trace } from './spec.js';

export const traceReport = ({ result, hops }: Trace) => ({
  result,
  'last-responder': hops.findLast(Boolean)?.responder,
  hop: hops.map((hop, index) => ({
    ttl: index + 1,
    address: hop?.responder,
    'round-trip-time': hop?.roundTripTime,
  })),
});

export const failureReport = (
  { type, initiator, target, date }: Failure,
  trace: Trace,
): Model['notifications'][typeof TRACED] => ({
  'session-type': type,
  initiator,
  'dest-addr': target.destination,
  'source-addr': target.source,
  interface: target.interface,
  'time-of-failure': timeOf(date),
  ...traceReport(trace),
});

export const statisticsReport = (counters: Counters): Model['state'][typeof STATISTICS] => ({
  'reply-count': String(counters.replies),
  'requested-trace-count': String(counters.requested),
  'automatic-trace-count': String(counters.automatic),
  'skipped-trace-count': String(counters.skipped),
});
