// RFC 8040 9: what the server tells about itself as state data.
import { STREAM_DESCRIPTION, STREAM_NAME } from '../../datastore/events/event-stream.js';
import { dateAndTime } from '../../datastore/events/notification.js';
import type { AgentServices } from '../serving/services.js';
import { urlFor } from './locations.js';
import { PAGE_PARAMETERS } from './resources/pagination.js';
import { registerSchemaLocations } from './resources/schema.js';
import { ENCODINGS, streamPath } from './resources/stream.js';

const CAPABILITIES = [
  'defaults:1.0?basic-mode=explicit',
  'depth:1.0',
  'fields:1.0',
  'filter:1.0',
  'replay:1.0',
  'with-defaults:1.0',
  'with-operational-defaults:1.0',
  'with-origin:1.0',
  'yang-patch:1.0',
  ...PAGE_PARAMETERS.map((name) => `${name}:1.0`),
].map((name) => `urn:ietf:params:restconf:capability:${name}`);

/** Returns what takes the state away again. */
export function registerMonitoring(services: AgentServices): () => void {
  const { state, events } = services;
  const removers = [
    ...registerSchemaLocations(services),
    state.registerObject('/ietf-restconf-monitoring:restconf-state', ({ session }) => {
      const stream = {
        name: STREAM_NAME,
        description: STREAM_DESCRIPTION,
        'replay-support': true,
        'replay-log-creation-time': dateAndTime(events.createdAt),
        access: ENCODINGS.map((encoding) => ({
          encoding,
          location: urlFor(session, streamPath(encoding)),
        })),
      };
      return { capabilities: { capability: CAPABILITIES }, streams: { stream: [stream] } };
    }),
  ];
  return () => removers.forEach((remove) => remove());
}
