import { Store } from '../store.js';
import { Refusal } from './refusal.js';
import type { Request } from './requests.js';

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

/** RFC 7617, in UTF-8. */
const basic = ({ user, password }: Credentials) =>
  `Basic ${btoa(String.fromCharCode(...new TextEncoder().encode(`${user}:${password}`)))}`;

/**
 * The password stays in this object and is sent as a header. There is no cookie, and the browser is
 * never given the password, so it has nothing to add to a request that another site makes.
 */
export class Client {
  readonly contact = new Store<'good' | 'lost' | 'refused'>('good');
  /** Newest first. A request that is repeated is there once. */
  readonly log = new Store<readonly LoggedRequest[]>([]);
  readonly #authorization?: string;

  /** Without credentials, it relies on the browser's client certificate. */
  constructor(credentials?: Credentials) {
    this.#authorization = credentials && basic(credentials);
  }

  get hasPassword(): boolean {
    return this.#authorization !== undefined;
  }

  /** The value of the reply's one member, or undefined if it has no body. */
  async send<T>(request: Request, signal?: AbortSignal): Promise<T | undefined> {
    const text = await (await this.open(request, signal)).text();
    return text ? Object.values(JSON.parse(text) as Record<string, T>)[0] : undefined;
  }

  /** Undefined for data that is not there. */
  async read<T>(request: Request, signal?: AbortSignal): Promise<T | undefined> {
    try {
      return await this.send<T>(request, signal);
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
      response = await this.fetch(request, 401, signal);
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

  async startUp<T>(name: 'login' | 'modules', signal?: AbortSignal): Promise<T> {
    const response = await this.fetch({ method: 'GET', path: `/console/${name}` }, 403, signal);
    if (!response.ok) throw await Refusal.from(response);
    return (await response.json()) as T;
  }

  private async fetch(request: Request, refusedLogin: number, signal?: AbortSignal) {
    const { method, path, headers, body } = request;
    const authorization = this.#authorization;
    try {
      const response = await fetch(path, {
        method,
        headers: { ...headers, ...(authorization && { authorization }) },
        body,
        signal,
        // With `omit`, a 401 opens no dialog; but no certificate is sent either.
        credentials: authorization ? 'omit' : 'same-origin',
        // Configuration may hold secrets, which must not reach the cache on disk.
        cache: 'no-store',
      });
      this.contact.value = response.status === refusedLogin ? 'refused' : 'good';
      return response;
    } catch (cause) {
      if (cause instanceof DOMException && cause.name === 'AbortError') throw cause;
      this.contact.value = 'lost';
      const doubt = request.isWrite ? ' The history will show whether it made the commit.' : '';
      throw new Error(`The agent does not answer.${doubt}`, { cause });
    }
  }
}
