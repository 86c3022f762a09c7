// Notifications as server-sent events: RFC 8040 6, RFC 8650 3.4.
import type { ServerResponse } from 'node:http';
import { STREAM_NAME } from '../../../datastore/events/event-stream.js';
import type { Subscription } from '../../../datastore/events/subscription.js';
import { xpathFilter } from '../../../datastore/filters/xpath.js';
import type { Session } from '../../../datastore/session.js';
import type { Encoding } from '../../../yang/codec/decoding.js';
import type { Branch } from '../../../yang/data/tree.js';
import type { AgentServices } from '../../serving/services.js';
import { notFound } from '../errors.js';
import type { Resource } from '../exchange.js';
import { urlFor } from '../locations.js';
import { demandAccepted } from '../media-types.js';
import { Query, refuseQuery } from '../query.js';
import { type Reply, writePieces } from '../reply.js';

export const ENCODINGS = ['xml', 'json'] as const;
const EVENT_STREAM = 'text/event-stream';
const SUBSCRIBE = 'notifications:create-subscription';
const HEADERS_ONLY: Reply = { status: 200, type: EVENT_STREAM };

/** No connection tells that the subscriber has lost interest before it fetches the events. */
const UNFETCHED_MS = 300_000;
const unfetched = new WeakMap<Subscription, NodeJS.Timeout>();

export const streamPath = (encoding: Encoding) => `/streams/${STREAM_NAME}/${encoding}`;

export function streamResource(rest: string): Resource | undefined {
  const encoding = ENCODINGS.find((each) => streamPath(each) === `/streams/${rest}`);
  if (!encoding) return undefined;
  return {
    GET({ services: { schema, subscriptions, access, datastores }, session, request }) {
      access.rightsOf(session, datastores.snapshot('running')).checkRulesOn(SUBSCRIBE);
      demandAccepted(request, EVENT_STREAM);
      const query = new Query(request, ['filter', 'start-time', 'stop-time']);
      const xpath = query.text('filter');
      const terms = {
        filter: xpath === undefined ? undefined : xpathFilter(xpath, schema),
        startTime: query.text('start-time'),
        stopTime: query.text('stop-time'),
      };
      const subscription = subscriptions.create(session, terms, encoding);
      const isOver = Date.parse(terms.stopTime ?? '') <= Date.now();
      if (request.method !== 'HEAD') return eventsOf(subscription, isOver);
      subscription.cancel();
      return HEADERS_ONLY;
    },
  };
}

export function establishSubscription(
  { subscriptions }: AgentServices,
  session: Session,
  input: Branch,
  encoding: Encoding,
): Branch {
  const uriOf = (id: number) => urlFor(session, `/subscriptions/${id}`);
  const { subscription, output } = subscriptions.establish(session, input, { encoding, uriOf });
  unfetched.set(subscription, setTimeout(() => subscription.cancel(), UNFETCHED_MS).unref());
  return output;
}

export function subscriptionResource(id: string): Resource | undefined {
  if (!/^\d+$/.test(id)) return undefined;
  return {
    GET({ services, session, request }) {
      const subscription = services.subscriptions.find(session, Number(id));
      if (!subscription) throw notFound(`You have no subscription ${id}.`);
      demandAccepted(request, EVENT_STREAM);
      refuseQuery(request);
      if (request.method === 'HEAD') return HEADERS_ONLY;
      clearTimeout(unfetched.get(subscription));
      return eventsOf(subscription);
    },
  };
}

/** `isOver` if there is only a replay, which is a reply like any other. */
function eventsOf(subscription: Subscription, isOver = false): Reply {
  const takeOver = (response: ServerResponse) => {
    subscription.start({
      send: (text) => writePieces(response, asEvent(text)),
      ended: (cause) => void (cause === 'finished' ? response.end() : response.destroy()),
    });
    const { socket } = response.req;
    if (socket.destroyed) return subscription.cancel();
    socket.once('close', () => subscription.cancel());
    response.flushHeaders();
    if (isOver) return;
    // A subscriber that has gone looks the same as one that has only closed its half.
    const leave = () => socket.end(() => socket.destroy());
    if (socket.readableEnded) leave();
    else socket.once('end', leave);
  };
  return { ...HEADERS_ONLY, headers: { Connection: 'close' }, takeOver };
}

/** Every line of an event starts with `data:`, and an empty line ends it. */
function* asEvent(text: Iterable<string>): Generator<string> {
  let pending = 'data: ';
  for (const piece of text) {
    // Held back until it is worth a write, so that a small event is only one.
    if (pending.length > 16_384) {
      yield pending;
      pending = '';
    }
    pending += piece.replace(/\r\n?|\n/g, '\ndata: ');
  }
  yield `${pending}\n\n`;
}
