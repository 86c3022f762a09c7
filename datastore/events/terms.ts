// What a subscriber asks for, checked.
import { AnyContent } from '../../yang/data/any-content.js';
import { Branch, emptySlots } from '../../yang/data/branch.js';
import type { Entries } from '../../yang/data/entries.js';
import { keyOfValue } from '../../yang/data/entry-key.js';
import { YangError } from '../../yang/error.js';
import type { BranchSchema } from '../../yang/schema/nodes.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Filter } from '../filters/filter.js';
import { subtreeFilter } from '../filters/subtree.js';
import { xpathFilter } from '../filters/xpath.js';
import { valueIn } from '../named-child.js';
import { type DatastoreName, DATASTORES, identityOf } from '../names.js';
import type { Session } from '../session.js';
import { parameterError, subscriptionError } from './errors.js';
import { STREAM_NAME } from './event-stream.js';
import { type Encoding, SUBSCRIBED_NOTIFICATIONS } from './notification.js';

/** In centiseconds. */
const SHORTEST_PERIOD = 10;

/** All times and periods are in milliseconds. */
interface CommonTerms {
  readonly filter?: Filter;
  /** The filter as it was written: another value means another filter. */
  readonly filterSource?: AnyContent | string;
  readonly stopTime?: number;
}

export interface StreamTerms extends CommonTerms {
  readonly kind: 'stream';
  readonly replayFrom?: number;
}

export interface PeriodicTerms extends CommonTerms {
  readonly kind: 'periodic';
  readonly datastore: DatastoreName;
  readonly period: number;
  readonly anchor?: number;
}

export interface OnChangeTerms extends CommonTerms {
  readonly kind: 'on-change';
  readonly datastore: DatastoreName;
  readonly dampening: number;
  readonly syncOnStart: boolean;
  readonly excluded: ReadonlySet<string>;
}

export type Terms = StreamTerms | PeriodicTerms | OnChangeTerms;

/** RFC 5277 2.1.1, and RFC 8040 6.3. Times are `date-and-time` texts. */
export interface StreamRequest {
  readonly stream?: string;
  readonly filter?: Filter;
  readonly startTime?: string;
  readonly stopTime?: string;
}

/** The RPCs, the notifications and the list of subscriptions all use the same groupings. */
export function transplanted(source: Branch, target: BranchSchema): Branch {
  const slots = emptySlots(target);
  for (const node of target.dataChildren) {
    const child = valueIn(source, node.name);
    const isContainer = child instanceof Branch && node.kind === 'container';
    slots[node.slot] = isContainer ? transplanted(child, node) : child;
  }
  return new Branch(target, slots);
}

function timeOf(text: string | undefined, name: string): number | undefined {
  if (text === undefined) return undefined;
  // RFC 3339 allows a leap second, which Date does not.
  const time = Date.parse(text.replace(/(T\d\d:\d\d):60/, '$1:59'));
  if (!Number.isNaN(time)) return time;
  throw parameterError(
    'bad-element',
    name,
    `"${text}" is not a time such as 2030-01-31T12:00:00Z.`,
  );
}

function checkStream(stream = STREAM_NAME): void {
  if (stream === STREAM_NAME) return;
  const message = `There is no stream "${stream}": the only one is "${STREAM_NAME}".`;
  throw parameterError('invalid-value', 'stream', message);
}

export function streamTerms({ stream, filter, ...times }: StreamRequest): StreamTerms {
  checkStream(stream);
  const replayFrom = timeOf(times.startTime, 'startTime');
  const stopTime = timeOf(times.stopTime, 'stopTime');
  if (replayFrom === undefined) {
    if (stopTime === undefined) return { kind: 'stream', filter };
    throw parameterError('missing-element', 'startTime', 'A stop time needs a start time.');
  }
  if (replayFrom > Date.now()) {
    throw parameterError('bad-element', 'startTime', 'The start time is in the future.');
  }
  if (stopTime !== undefined && stopTime < replayFrom) {
    throw parameterError('bad-element', 'stopTime', 'The stop time is before the start time.');
  }
  return { kind: 'stream', filter, replayFrom, stopTime };
}

/** `record` is an entry of the list of subscriptions. `running` is what the subscriber may read. */
export function termsOf(record: Branch, schema: Schema, running: Branch): Terms {
  const filterSource = filterSourceOf(record, running);
  const stopTime = timeOf(valueIn(record, 'stop-time'), 'stop-time');
  const datastore = valueIn<string>(record, 'datastore');
  const common = { filter: filterOf(filterSource, schema), filterSource, stopTime };
  if (datastore !== undefined) return { ...common, ...pushTerms(record, datastore) };

  checkStream(valueIn(record, 'stream'));
  const trigger = ['periodic', 'on-change'].find((name) => valueIn(record, name));
  if (trigger) {
    throw parameterError('invalid-value', trigger, `"${trigger}" needs a datastore, not a stream.`);
  }
  const replayFrom = timeOf(valueIn(record, 'replay-start-time'), 'replay-start-time');
  if (replayFrom !== undefined && replayFrom > Date.now()) {
    throw parameterError(
      'invalid-value',
      'replay-start-time',
      'A replay cannot start in the future.',
    );
  }
  return { ...common, kind: 'stream', replayFrom };
}

function pushTerms(record: Branch, identity: string): PeriodicTerms | OnChangeTerms {
  const datastore = DATASTORES.find((name) => identity === identityOf(name));
  if (!datastore) {
    throw subscriptionError('datastore-not-subscribable', `There is no datastore ${identity}.`);
  }
  const periodic = valueIn<Branch>(record, 'periodic');
  if (periodic) {
    const period = valueIn<number>(periodic, 'period') ?? 0;
    if (period < SHORTEST_PERIOD) {
      const message = `The shortest period is ${SHORTEST_PERIOD} centiseconds.`;
      throw subscriptionError('period-unsupported', message);
    }
    const anchor = timeOf(valueIn(periodic, 'anchor-time'), 'anchor-time');
    return { kind: 'periodic', datastore, period: period * 10, anchor };
  }
  const onChange = valueIn<Branch>(record, 'on-change');
  if (!onChange) {
    const message = 'A subscription to a datastore needs "periodic" or "on-change".';
    throw parameterError('missing-element', 'periodic', message);
  }
  if (datastore === 'candidate') {
    throw subscriptionError(
      'on-change-unsupported',
      'The candidate can be pushed only periodically.',
    );
  }
  return {
    kind: 'on-change',
    datastore,
    dampening: (valueIn<number>(onChange, 'dampening-period') ?? 0) * 10,
    syncOnStart: valueIn<boolean>(onChange, 'sync-on-start') ?? true,
    excluded: new Set(valueIn<Entries<string>>(onChange, 'excluded-change')),
  };
}

/** The list under `/filters` that each kind of reference points into. */
const FILTER_LISTS = {
  'stream-filter-name': 'stream-filter',
  'selection-filter-ref': 'selection-filter',
};

export const hasNamedFilter = (record: Branch): boolean =>
  Object.keys(FILTER_LISTS).some((reference) => valueIn(record, reference) !== undefined);

export function filtersIn(running: Branch): Branch | undefined {
  const node = running.schema.dataChild(SUBSCRIBED_NOTIFICATIONS, 'filters');
  return node && (running.get(node) as Branch | undefined);
}

function filterSourceOf(record: Branch, running: Branch): AnyContent | string | undefined {
  const writtenIn = (holder: Branch | undefined) =>
    holder?.schema.dataChildren
      .filter(({ name }) => /-(subtree|xpath)-filter$/.test(name))
      .map((node) => holder.get(node) as AnyContent | string | undefined)
      .find((source) => source !== undefined);
  for (const [reference, list] of Object.entries(FILTER_LISTS)) {
    const name = valueIn<string>(record, reference);
    if (name === undefined) continue;
    const entry = valueIn<Entries<Branch>>(filtersIn(running), list)?.get(keyOfValue(name));
    if (entry) return writtenIn(entry);
    throw subscriptionError('filter-unsupported', `There is no ${list} "${name}".`);
  }
  return writtenIn(record);
}

function filterOf(source: AnyContent | string | undefined, schema: Schema): Filter | undefined {
  if (source === undefined) return undefined;
  return asFilterError(() =>
    source instanceof AnyContent ? subtreeFilter(source, schema) : xpathFilter(source, schema),
  );
}

export function asFilterError<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof YangError
      ? subscriptionError('filter-unsupported', error.message)
      : error;
  }
}

export function encodingNamed(identity: string, { protocol }: Session): Encoding {
  if (identity === `${SUBSCRIBED_NOTIFICATIONS}:encode-xml`) return 'xml';
  const isJson = identity === `${SUBSCRIBED_NOTIFICATIONS}:encode-json`;
  if (isJson && protocol !== 'netconf') return 'json';
  const message = `${protocol.toUpperCase()} cannot send notifications as ${identity}.`;
  throw subscriptionError('encoding-unsupported', message);
}

export function checkStopTime({ stopTime }: Terms, replayFrom?: number): void {
  if (stopTime === undefined || stopTime > (replayFrom ?? Date.now())) return;
  const bound = replayFrom === undefined ? 'in the future' : 'after the start of the replay';
  throw parameterError('invalid-value', 'stop-time', `The stop time must be ${bound}.`);
}
