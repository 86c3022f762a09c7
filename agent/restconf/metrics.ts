import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server } from 'node:https';
import { Tally } from '../../datastore/metrics/instruments.js';
import { AGENT_STATE, type Metrics } from '../../datastore/metrics/metrics.js';
import type { Connections } from './connections.js';
import { API_ROOT } from './locations.js';

/** Call it before the server has other listeners for requests: Express rewrites the URL. */
export function registerRestconfMetrics(
  metrics: Metrics,
  server: Server,
  connections: Connections,
): void {
  const requests = new Tally();
  const count = ({ url, method = '' }: IncomingMessage, response: ServerResponse) => {
    if (!url?.startsWith(API_ROOT)) return;
    response.once('close', () => {
      if (response.headersSent) requests.add({ method, code: `${response.statusCode}` });
    });
  };
  server.on('request', count).on('checkContinue', count);
  metrics.register({
    restconf_connections: {
      help: 'Open HTTPS connections.',
      type: 'gauge',
      reveals: [AGENT_STATE],
      collect: () => connections.size,
    },
    restconf_requests_total: {
      help: 'Answered RESTCONF requests.',
      type: 'counter',
      reveals: [AGENT_STATE],
      collect: requests.collect,
    },
  });
}
