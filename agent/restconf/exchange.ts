import type { Request, Response } from 'express';
import type { Session } from '../../datastore/session.js';
import type { AgentServices } from '../serving/services.js';
import type { Reply } from './reply.js';
import type { Admission } from '../serving/admission.js';

/** One request of a user who has logged in. */
export interface Exchange {
  readonly services: AgentServices;
  readonly session: Session;
  readonly admission: Admission;
  readonly request: Request;
  readonly response: Response;
}

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** What a URL names: the methods that it allows. HEAD and OPTIONS follow from them. */
export type Resource = Partial<Record<Method, (exchange: Exchange) => Reply | Promise<Reply>>>;
