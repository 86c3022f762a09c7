import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { Agent, type AgentOptions, request } from 'node:https';
import { text } from 'node:stream/consumers';

export interface RestconfTarget {
  port: number;
  host?: string;
  user?: string;
  password?: string;
  /** `ca`, `cert`, `key` and the like. Without `ca` the server is not verified. */
  tls?: AgentOptions;
}

export interface RequestOptions {
  /** An object is sent as JSON; text that starts with "<" as XML, other text as JSON. */
  body?: unknown;
  /** In lower case. Undefined leaves out a header that would be sent. */
  headers?: Record<string, string | undefined>;
}

export class RestconfResponse {
  constructor(
    readonly status: number,
    readonly headers: IncomingHttpHeaders,
    readonly text: string,
  ) {}

  get json() {
    return JSON.parse(this.text);
  }

  /** The first entry of a JSON `errors` body. */
  get error() {
    return this.json['ietf-restconf:errors'].error[0];
  }
}

/** A path that starts with "/" is sent as it is; any other is below /restconf/data/. */
export class RestconfClient {
  private readonly connections: Agent;

  constructor(private readonly target: RestconfTarget) {
    const { tls } = target;
    this.connections = new Agent({ keepAlive: true, rejectUnauthorized: !!tls?.ca, ...tls });
  }

  get = (path: string, headers?: RequestOptions['headers']) => this.send('GET', path, { headers });
  delete = (path: string) => this.send('DELETE', path);
  post = (path: string, body?: unknown) => this.send('POST', path, { body });
  put = (path: string, body: unknown) => this.send('PUT', path, { body });
  patch = (path: string, body: unknown) => this.send('PATCH', path, { body });

  /** Calls `module:rpc` and returns its output. Throws if it fails. */
  async call(name: string, input?: object) {
    const module = name.split(':')[0];
    const body = input && { [`${module}:input`]: input };
    const response = await this.post(`/restconf/operations/${name}`, body);
    if (response.status >= 300) throw new Error(`${name}: ${response.status} ${response.text}`);
    return response.text ? response.json[`${module}:output`] : undefined;
  }

  async send(method: string, path: string, options?: RequestOptions) {
    const response = await this.open(method, path, options);
    return new RestconfResponse(response.statusCode!, response.headers, await text(response));
  }

  /** Resolves once the stream is open. `next()` gives each event's data; `close()` hangs up. */
  async events(path: string, headers?: RequestOptions['headers']) {
    const response = await this.open('GET', path, {
      headers: { accept: 'text/event-stream', ...headers },
    });
    if (response.statusCode !== 200) {
      throw new Error(`${path}: ${response.statusCode} ${await text(response)}`);
    }
    const events = serverSentEvents(response);
    return {
      /** Undefined once the server has ended the stream. */
      next: async () => (await events.next()).value,
      close: () => void response.destroy(),
    };
  }

  /** Resolves with the headers, leaving the body unread. */
  open(method: string, path: string, { body, headers }: RequestOptions = {}) {
    const { host = '127.0.0.1', port, user, password } = this.target;
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    const payload = isRaw ? body : JSON.stringify(body);
    const encoding = typeof body === 'string' && /^\s*</.test(body) ? 'xml' : 'json';
    const allHeaders = Object.entries({
      'content-type': payload && `application/yang-data+${encoding}`,
      'content-length': payload && String(Buffer.byteLength(payload)),
      ...headers,
    });
    return new Promise<IncomingMessage>((resolve, reject) => {
      const options = {
        host,
        port,
        method,
        path: path.startsWith('/')
          ? path
          : `/restconf/data${/^(\?|$)/.test(path) ? '' : '/'}${path}`,
        agent: this.connections,
        auth: password === undefined ? undefined : `${user}:${password}`,
        headers: Object.fromEntries(allHeaders.filter(([, value]) => value)),
      };
      request(options, resolve).on('error', reject).end(payload);
    });
  }

  close() {
    this.connections.destroy();
  }
}

async function* serverSentEvents(response: IncomingMessage): AsyncGenerator<string, undefined> {
  let pending = '';
  try {
    for await (const piece of response.setEncoding('utf8')) {
      const events = (pending + piece).split('\n\n');
      pending = events.pop()!;
      for (const event of events) {
        const lines = event.split('\n').filter((line) => line.startsWith('data:'));
        if (lines.length > 0) yield lines.map((line) => line.replace(/^data: ?/, '')).join('\n');
      }
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ECONNRESET') throw error;
  }
  return undefined;
}
