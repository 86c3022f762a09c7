import type { IncomingMessage } from 'node:http';
import { HttpError } from './errors.js';

/**
 * A browser adds its saved password or its certificate to a request that any page makes. It also
 * says where the request comes from, in headers that no page can set; other clients send neither.
 */
export function refuseCrossSite({ method, headers }: IncomingMessage): void {
  const { origin, host, 'sec-fetch-site': site, 'sec-fetch-mode': mode } = headers;
  const isForeign =
    site === undefined
      ? origin !== undefined && origin !== `https://${host}`
      : site !== 'same-origin' && site !== 'none';
  const followsLink = method === 'GET' && mode === 'navigate';
  if (isForeign && !followsLink) {
    throw new HttpError(403, 'access-denied', 'Requests from a page of another site are refused.');
  }
}
