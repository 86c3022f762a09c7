import type { Request, RequestHandler, Response } from 'express';
import { Admission } from '../serving/admission.js';
import type { Interference } from '../serving/interference.js';
import type { AgentServices } from '../serving/services.js';
import type { Authenticator } from './authenticator.js';
import { optionalBody } from './body.js';
import { refuseCrossSite } from './cross-site.js';
import { HttpError, notFound } from './errors.js';
import { send } from './reply.js';

/** Where a test steers a simulated device. It is outside YANG, so the device has no extra module. */
export function simulatorRoute(
  services: AgentServices,
  { controls }: Interference,
  authenticator: Authenticator,
): RequestHandler {
  return async (request: Request, response: Response) => {
    refuseCrossSite(request);
    const session = await authenticator.sessionFor(request);
    if (!session.admin) {
      throw new HttpError(403, 'access-denied', 'Only an admin may steer a simulated device.');
    }
    const path = (request.baseUrl + request.path).replace(/\/$/, '');
    const control = controls.get(`${request.method} ${path}`);
    if (!control) throw notFound(`Choose from: ${[...controls.keys()].join(', ')}.`);
    const admission = new Admission(services, session);
    try {
      admission.begin();
      const body = await optionalBody({ services, session, admission, request, response });
      const result = await control(body?.text);
      if (!result) return await send(response, { status: 204 });
      const text = `${JSON.stringify(result, undefined, 2)}\n`;
      await send(response, { status: 200, type: 'application/json', body: [text] });
    } finally {
      admission.release();
    }
  };
}
