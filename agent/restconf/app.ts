import express, { type Express, type NextFunction, type Request, type Response } from 'express';
import { consoleRoutes } from '../console/routes.js';
import { health, readiness } from '../monitoring/probes.js';
import type { AgentServices } from '../serving/services.js';
import { Authenticator } from './authenticator.js';
import type { Connections } from './connections.js';
import { refuseCrossSite } from './cross-site.js';
import { dispatch } from './dispatch.js';
import { errorReply, HttpError, notFound } from './errors.js';
import { API_ROOT } from './locations.js';
import { acceptedEncoding } from './media-types.js';
import { send } from './reply.js';
import { simulatorRoute } from './simulator-route.js';
import { Admission } from '../serving/admission.js';

/** RFC 8040 3.1. */
const HOST_META = `<XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">
  <Link rel="restconf" href="${API_ROOT}"/>
</XRD>
`;

/** Every route of the HTTPS port. */
export function createApp(services: AgentServices, connections: Connections): Express {
  const { schema, limits, log, interference } = services;
  const authenticator = new Authenticator(services);
  const app = express().disable('x-powered-by').enable('case sensitive routing');

  // An agent at its limit of connections is busy, and must not be restarted for it.
  app.get('/healthz', (_request, response) => send(response, health()));

  app.use((request, _response, next) => {
    if (connections.isAdmitted(request.socket)) return next();
    const message = `The limit of ${limits.connections} connections is reached. Try again later.`;
    throw new HttpError(503, 'resource-denied', message, { Connection: 'close' });
  });

  app.use(API_ROOT, async (request, response) => {
    refuseCrossSite(request);
    const session = await authenticator.sessionFor(request);
    connections.assign(response, session.user);
    if (interference && !((await interference.admits(request.method)) && request.socket.writable)) {
      return void request.socket.destroy();
    }
    const admission = new Admission(services, session);
    try {
      admission.begin();
      await services.changeTimes.follow(session);
      const reply = await dispatch({ services, session, admission, request, response });
      await send(response, { ...reply, body: reply.body && admission.reply(reply.body) });
    } finally {
      admission.release();
    }
  });

  app.get('/readyz', (_request, response) => send(response, readiness(services)));

  app.get('/metrics', async (request, response) => {
    refuseCrossSite(request);
    const session = await authenticator.sessionFor(request);
    const { scrape } = await import('../monitoring/scrape.js');
    await send(response, await scrape(services, session));
  });

  app.get('/.well-known/host-meta', (_request, response) =>
    send(response, { status: 200, type: 'application/xrd+xml', body: [HOST_META] }),
  );

  if (interference) {
    interference.watch({ ids: () => [], drop: (id) => id ?? connections.dropAll() });
    app.use('/simulator', simulatorRoute(services, interference, authenticator));
  }

  app.use(consoleRoutes(services, authenticator));

  app.use(() => {
    throw notFound(`There is nothing here. RESTCONF is at ${API_ROOT}.`);
  });

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express counts the parameters.
  app.use(async (error: unknown, request: Request, response: Response, _next: NextFunction) => {
    const reply = errorReply(error, { schema, log, encoding: acceptedEncoding(request) ?? 'json' });
    // Only a broken connection can tell a client that a reply which has begun is incomplete.
    if (response.headersSent) return void response.destroy();
    connections.discardBody(request);
    await send(response, reply);
  });
  return app;
}
