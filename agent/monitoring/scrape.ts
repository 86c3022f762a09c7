// Prometheus's text format. Loaded at the first scrape.
import { AggregatorRegistry, collectDefaultMetrics, Registry } from 'prom-client';
import { hasNoRule } from '../../datastore/access/rights.js';
import type { RegisteredMetric, Sample } from '../../datastore/metrics/metrics.js';
import type { Session } from '../../datastore/session.js';
import { withTimeLimit } from '../../datastore/pacing/time-limit.js';
import { messageOf } from '../../yang/error.js';
import type { Reply } from '../restconf/reply.js';
import type { DatastoreServices } from '../serving/services.js';

/** Memory, CPU and the event loop: the same for all agents in this process. */
const processMetrics = new Registry();
collectDefaultMetrics({ register: processMetrics, eventLoopMonitoringPrecision: 100 });

/** The metrics that the user may see. */
export async function scrape(services: DatastoreServices, session: Session): Promise<Reply> {
  const { metrics, access, datastores } = services;
  const rights = access.rightsOf(session, datastores.snapshot('running'));
  const visible = metrics.all.filter(({ reveals }) =>
    reveals.every((path) => rights.mayReadAll(path)),
  );
  const families = await Promise.all(
    visible.map((each) => familyOf(services, each, hasNoRule(rights))),
  );
  const seesAgent = visible.some(({ name }) => name === 'yangway_build_info');
  const ofProcess = seesAgent ? await processMetrics.getMetricsAsJSON() : [];
  const registry = AggregatorRegistry.aggregate([families.flat(), ofProcess]);
  return { status: 200, type: registry.contentType, body: [await registry.metrics()] };
}

/** A metric that fails is left out: the others matter most when something is wrong. */
async function familyOf(
  { limits, log }: DatastoreServices,
  { name, metric }: RegisteredMetric,
  hides: boolean,
) {
  try {
    const collected = await withTimeLimit(limits['state-seconds'], (signal) =>
      hides && metric.collectUnhidden ? metric.collectUnhidden() : metric.collect(signal),
    );
    const samples = typeof collected === 'number' ? [{ value: collected }] : [...collected];
    const values = samples.map((sample) => seriesOf(name, sample));
    return [{ name, help: metric.help, type: metric.type, aggregator: 'sum', values }];
  } catch (error) {
    log.error({ metric: name, reason: messageOf(error) }, 'a metric could not be collected');
    return [];
  }
}

/** One bad line would make Prometheus refuse the whole scrape. */
function seriesOf(name: string, { labels = {}, value, suffix = '' }: Sample & { suffix?: string }) {
  const badLabel = Object.keys(labels).find((label) => !/^[a-z]\w*$/i.test(label));
  if (badLabel !== undefined) throw new Error(`"${badLabel}" is not the name of a label.`);
  if (typeof value !== 'number') throw new Error('A value is not a number.');
  const texts = Object.entries(labels).map(([label, text]) => [label, String(text)] as const);
  return { metricName: name + suffix, labels: Object.fromEntries(texts), value };
}
