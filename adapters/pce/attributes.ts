// The constraints that a request or a report can carry, and which of them the PCE can meet.
import { CLASS, METRIC } from './packet/codes.js';
import { all, type PcepObject } from './packet/objects.js';

const METRICS: readonly number[] = Object.values(METRIC);

export const isKnownMetric = ({ type }: PcepObject<'metric'>): boolean => METRICS.includes(type);

/** Only the first of a type and B flag counts (RFC 5440 7.8). */
export function metricsIn(objects: readonly PcepObject[]): PcepObject<'metric'>[] {
  const firsts = new Map<string, PcepObject<'metric'>>();
  for (const metric of all(objects, 'metric')) {
    const key = `${metric.type} ${metric.bound}`;
    if (!firsts.has(key)) firsts.set(key, metric);
  }
  return [...firsts.values()];
}

export const isLspa = ({ objectClass, objectType }: PcepObject<'other'>): boolean =>
  objectClass === CLASS.lspa && objectType === 1;

/** An LSPA object with priorities only: no affinities, and no local protection (RFC 5440 7.11). */
export const isPlainLspa = (object: PcepObject<'other'>): boolean =>
  isLspa(object) && !hasAffinities(object) && ((object.body[14] ?? 0) & 1) === 0;

const hasAffinities = ({ body }: PcepObject<'other'>) => body.subarray(0, 12).some(Boolean);

/** Whether a report restricts the path in a way that the topology cannot express. */
export const hasForeignConstraint = (objects: readonly PcepObject[]): boolean =>
  all(objects, 'metric').some((metric) => metric.bound && !isKnownMetric(metric)) ||
  all(objects, 'other').some(
    (object) => object.objectClass === CLASS.iro || (isLspa(object) && hasAffinities(object)),
  );
