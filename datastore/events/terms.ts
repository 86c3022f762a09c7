// What a subscriber asks for, checked.
import type { Branch, Entries } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Filter } from '../filters/filter.js';
import { valueIn } from '../tree/named-child.js';
import { type DatastoreName, identityOf } from '../names.js';
import type { Session } from '../session.js';
import { selectsOnlyCounters } from './counters.js';
import { parameterError, SubscriptionError } from './errors.js';
import { STREAM_NAME } from './event-stream.js';
import type { SubscriptionsOptions } from './subscriptions-options.js';
import { filterOf, type FilterSource, filterSourceOf } from './filter-terms.js';
import { type Encoding, SUBSCRIBED_NOTIFICATIONS } from './notification.js';

/** In centiseconds. */
const SHORTEST_PERIOD = 10;
/** `Date.parse` takes much more, and reads a time without an offset as local. */
const DATE_AND_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

/** All times and periods are in milliseconds. */
interface CommonTerms {
  readonly filter?: Filter;
  readonly filterSource?: FilterSource;
  readonly stopTime?: number;
}

/** The next event that a receiver with `configured-replay` is owed, over any connection. */
export interface Bookmark {
  serial: number;
}

export interface StreamTerms extends CommonTerms {
  readonly kind: 'stream';
  readonly replayFrom?: number;
  readonly bookmark?: Bookmark;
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

function timeOf(text: string | undefined, name: string): number | undefined {
  if (text === undefined) return undefined;
  // RFC 3339 allows a leap second, which Date does not.
  const time = Date.parse(text.replace(/(T\d\d:\d\d):60/, '$1:59'));
  if (DATE_AND_TIME.test(text) && !Number.isNaN(time)) return time;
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

export function streamTerms(
  { stream, filter, ...times }: StreamRequest,
  present: number,
): StreamTerms {
  checkStream(stream);
  const replayFrom = timeOf(times.startTime, 'startTime');
  const stopTime = timeOf(times.stopTime, 'stopTime');
  if (replayFrom === undefined) {
    if (stopTime === undefined) return { kind: 'stream', filter };
    throw parameterError('missing-element', 'startTime', 'A stop time needs a start time.');
  }
  if (replayFrom > present) {
    throw parameterError('bad-element', 'startTime', 'The start time is in the future.');
  }
  if (stopTime !== undefined && stopTime < replayFrom) {
    throw parameterError('bad-element', 'stopTime', 'The stop time is before the start time.');
  }
  return { kind: 'stream', filter, replayFrom, stopTime };
}

/** `record` is an entry of the list of subscriptions. */
export function termsOf(
  record: Branch,
  session: Session,
  services: SubscriptionsOptions,
  running = services.datastores.snapshot('running'),
): Terms {
  const { schema, datastores, access } = services;
  const filterSource = filterSourceOf(record, access.rightsOf(session, running).view(running));
  const filter = filterSource === undefined ? undefined : filterOf(filterSource, schema);
  const stopTime = timeOf(valueIn(record, 'stop-time'), 'stop-time');
  const common = { filter, filterSource, stopTime };
  if (valueIn(record, 'datastore') !== undefined) {
    checkSelection(filter, schema);
    // Nothing tells of a change in the factory default.
    const terms = pushTerms(
      record,
      datastores.names.filter((name) => name !== 'factory-default'),
    );
    if (
      terms.kind === 'on-change' &&
      filter &&
      selectsOnlyCounters(filter.planFor(schema.root).demand)
    ) {
      const message = 'The filter selects only counters, which cause no update: use "periodic".';
      throw new SubscriptionError('on-change-unsupported', message);
    }
    return { ...common, ...terms };
  }

  checkStream(valueIn(record, 'stream'));
  const trigger = ['periodic', 'on-change'].find((name) => valueIn(record, name));
  if (trigger) {
    throw parameterError('invalid-value', trigger, `"${trigger}" needs a datastore, not a stream.`);
  }
  const replayFrom = timeOf(valueIn(record, 'replay-start-time'), 'replay-start-time');
  if (replayFrom !== undefined && replayFrom > services.events.present) {
    throw parameterError(
      'invalid-value',
      'replay-start-time',
      'A replay cannot start in the future.',
    );
  }
  return { ...common, kind: 'stream', replayFrom };
}

/** An XPath filter that gives no node-set selects nothing, which RFC 8641 3.9 lets us refuse. */
function checkSelection(filter: Filter | undefined, schema: Schema): void {
  try {
    filter?.planFor(schema.root);
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    const { message } = error;
    throw new SubscriptionError('unchanging-selection', message, {
      'filter-failure-hint': message,
    });
  }
}

function pushTerms(
  record: Branch,
  offered: readonly DatastoreName[],
): PeriodicTerms | OnChangeTerms {
  const identity = valueIn<string>(record, 'datastore');
  const datastore = offered.find((name) => identity === identityOf(name));
  if (!datastore) {
    throw new SubscriptionError('datastore-not-subscribable', `There is no datastore ${identity}.`);
  }
  const periodic = valueIn<Branch>(record, 'periodic');
  if (periodic) {
    const period = valueIn<number>(periodic, 'period') ?? 0;
    if (period < SHORTEST_PERIOD) {
      const message = `The shortest period is ${SHORTEST_PERIOD} centiseconds.`;
      throw new SubscriptionError('period-unsupported', message, {
        'period-hint': SHORTEST_PERIOD,
      });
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
    throw new SubscriptionError(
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

export function encodingNamed(identity: string, { protocol }: Session): Encoding {
  if (identity === `${SUBSCRIBED_NOTIFICATIONS}:encode-xml`) return 'xml';
  const isJson = identity === `${SUBSCRIBED_NOTIFICATIONS}:encode-json`;
  if (isJson && protocol !== 'netconf') return 'json';
  const message = `${protocol.toUpperCase()} cannot send notifications as ${identity}.`;
  throw new SubscriptionError('encoding-unsupported', message);
}

export function checkStopTime({ stopTime }: Terms, replayFrom?: number): void {
  if (stopTime === undefined || stopTime > (replayFrom ?? Date.now())) return;
  const bound = replayFrom === undefined ? 'in the future' : 'after the start of the replay';
  throw parameterError('invalid-value', 'stop-time', `The stop time must be ${bound}.`);
}
