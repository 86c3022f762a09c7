import type { JsonObject } from '../../../../yang/json/cursor.js';
import type { Login, ModuleSet } from '../../start-up.js';
import { Store } from '../store.js';
import { keep, recall } from '../tab-storage.js';
import { Refusal } from './refusal.js';
import { consoleRequest, type Request } from './requests.js';

export interface Credentials {
  readonly user: string;
  readonly password: string;
}

export interface LoggedRequest {
  readonly id: string;
  readonly request: Request;
  readonly time: number;
  readonly milliseconds: number;
  readonly status?: number;
}

const LOG_LENGTH = 200;
const TOKEN = '/console/token';

/** RFC 7617, in UTF-8. */
const basic = ({ user, password }: Credentials) =>
  `Basic ${btoa(String.fromCharCode(...new TextEncoder().encode(`${user}:${password}`)))}`;

/**
 * The password stays in this object, and only the token that it gives outlasts a reload. Either is
 * sent as a header, so the browser has nothing to add to a request that another site makes.
 */
export class Client {
  readonly contact = new Store<'good' | 'lost' | 'refused'>('good');
  /** Newest first. A request that is repeated is there once. */
  readonly log = new Store<readonly LoggedRequest[]>([]);
  readonly #basic?: string;
  #bearer?: string;

  /** Without credentials, it relies on the tab's token, or else on the browser's certificate. */
  constructor(credentials?: Credentials) {
    this.#basic = credentials && basic(credentials);
    this.#bearer = credentials ? undefined : recall('token');
  }

  /** False for a login by certificate. */
  get hasPassword(): boolean {
    return (this.#basic ?? this.#bearer) !== undefined;
  }

  /** The value of the reply's one member, or undefined if it has no body. */
  async send<T>(request: Request, signal?: AbortSignal): Promise<T | undefined> {
    const text = await (await this.open(request, signal)).text();
    return text ? Object.values(JSON.parse(text) as Record<string, T>)[0] : undefined;
  }

  /** The whole reply. */
  async ask<T>(request: Request, signal?: AbortSignal): Promise<T> {
    return (await (await this.open(request, signal)).json()) as T;
  }

  /** Undefined for data that is not there. */
  async read<T>(request: Request, signal?: AbortSignal): Promise<T | undefined> {
    return Object.values((await this.readWhole(request, signal)) ?? {})[0] as T | undefined;
  }

  /** Like `read`, with the metadata that may stand beside the one member. */
  async readWhole(request: Request, signal?: AbortSignal): Promise<JsonObject | undefined> {
    try {
      return await this.ask(request, signal);
    } catch (error) {
      if (error instanceof Refusal && error.status === 404) return undefined;
      throw error;
    }
  }

  /** Resolves with the headers. Throws a Refusal for an error's status. */
  async open(request: Request, signal?: AbortSignal): Promise<Response> {
    const time = Date.now();
    const start = performance.now();
    let response: Response | undefined;
    try {
      response = await this.fetch(request, signal);
    } finally {
      const id = JSON.stringify(request);
      const milliseconds = performance.now() - start;
      const entry = { id, request, time, milliseconds, status: response?.status };
      const others = this.log.value.filter((each) => each.id !== id);
      if (!signal?.aborted) this.log.value = [entry, ...others].slice(0, LOG_LENGTH);
    }
    if (!response.ok) throw await Refusal.from(response);
    return response;
  }

  /** It also gets a new token, if the last has ended and the password is at hand. */
  async status(signal?: AbortSignal): Promise<Login> {
    const login = await this.unlogged<Login>(consoleRequest('login'), signal);
    if (this.#basic && !this.#bearer) {
      const request = { method: 'POST', path: TOKEN } as const;
      this.#bearer = `Bearer ${(await this.unlogged<{ token: string }>(request, signal)).token}`;
      keep('token', this.#bearer);
    }
    return login;
  }

  modules(): Promise<ModuleSet> {
    return this.unlogged(consoleRequest('modules'));
  }

  /** An agent that does not hear of it lets the token run out. */
  async logOut(): Promise<void> {
    const request = { method: 'DELETE', path: TOKEN } as const;
    await this.fetch(request, AbortSignal.timeout(3000)).catch(() => undefined);
  }

  private async unlogged<T>(request: Request, signal?: AbortSignal): Promise<T> {
    const response = await this.fetch(request, signal);
    if (!response.ok) throw await Refusal.from(response);
    return (await response.json()) as T;
  }

  private async fetch(request: Request, signal?: AbortSignal): Promise<Response> {
    const bearer = this.#bearer;
    const response = await this.attempt(request, bearer ?? this.#basic, signal);
    const isRefused = response.status === (request.path.startsWith('/console/') ? 403 : 401);
    if (isRefused && bearer) keep('token', undefined);
    if (isRefused && bearer && this.#basic) {
      // A restart of the agent ends its tokens.
      this.#bearer = undefined;
      return this.fetch(request, signal);
    }
    this.contact.value = isRefused ? 'refused' : 'good';
    return response;
  }

  private async attempt(request: Request, authorization?: string, signal?: AbortSignal) {
    const { method, path, headers, body } = request;
    try {
      return await fetch(path, {
        method,
        headers: { ...headers, ...(authorization && { authorization }) },
        body,
        signal,
        // With `omit`, a 401 opens no dialog; but no certificate is sent either.
        credentials: authorization ? 'omit' : 'same-origin',
        // Configuration may hold secrets, which must not reach the cache on disk.
        cache: 'no-store',
      });
    } catch (cause) {
      if (cause instanceof DOMException && cause.name === 'AbortError') throw cause;
      this.contact.value = 'lost';
      const doubt = request.isWrite ? ' The history will show whether it made the commit.' : '';
      throw new Error(`The agent does not answer.${doubt}`, { cause });
    }
  }
}
