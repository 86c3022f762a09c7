// RFC 5277 2.1.1, and RFC 8640 for the dynamic subscriptions of RFC 8639 and 8641.
import type { Subscription } from '../../../datastore/events/subscription.js';
import { writeXml } from '../../../yang/xml/write.js';
import type { OpenSession } from '../open-session.js';
import { type Handlers, parameter } from './call.js';

const deliver = (subscription: Subscription, session: OpenSession) => () =>
  subscription.start({
    send: (text) => session.notify(text),
    ended(cause) {
      if (cause === 'finished') return;
      void session.abort('other', 'Unread notifications passed the limit "backlog-bytes".');
    },
  });

export const SUBSCRIBING = {
  'create-subscription'({ services, session, input, payload }) {
    const request = {
      stream: parameter<string>(input, 'stream')?.trim(),
      filter: payload.filter(),
      startTime: parameter<string>(input, 'startTime'),
      stopTime: parameter<string>(input, 'stopTime'),
    };
    const subscription = services.subscriptions.create(session.identity, request, 'xml');
    return { afterReply: deliver(subscription, session) };
  },

  'establish-subscription'({ services: { subscriptions, schema }, session, input }) {
    const made = subscriptions.establish(session.identity, input, { encoding: 'xml' });
    return {
      content: writeXml(schema, made.output),
      afterReply: deliver(made.subscription, session),
    };
  },

  // RFC 8639 2.6: nothing of the new terms may come before the reply.
  'modify-subscription': ({ services, session, input }) => ({
    afterReply: services.subscriptions.modify(session.identity, input).hold(),
  }),

  'delete-subscription': ({ services, session, input }) =>
    services.subscriptions.delete(session.identity, input),

  'kill-subscription': ({ services, input }) => services.subscriptions.kill(input),

  'resync-subscription': ({ services, session, input }) => ({
    afterReply: services.subscriptions.resync(session.identity, input).hold(),
  }),
} satisfies Handlers;
