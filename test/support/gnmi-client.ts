// Drives gnmi_client.py, which shares no code and no definition with the agent.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { TestAgent } from './agent.js';
import { type Need, PYTHON, pythonModule } from './needs.js';

export const NEEDS_GRPC: Need[] = [
  () => pythonModule('grpc')() && 'Debian package python3-grpcio',
  () => pythonModule('google.protobuf')() && 'Debian package python3-protobuf',
];

export const ENCODING = { JSON: 0, PROTO: 2, ASCII: 3, JSON_IETF: 4 };
export const TYPE = { CONFIG: 1, STATE: 2, OPERATIONAL: 3 };
export const MODE = { STREAM: 0, ONCE: 1, POLL: 2 };
export const TRIGGER = { TARGET_DEFINED: 0, ON_CHANGE: 1, SAMPLE: 2 };

type Json = ReturnType<typeof JSON.parse>;

/** `/a/b[k=v]`, with keys that need no escapes. */
export function path(text: string, more: object = {}) {
  const elem = [...text.matchAll(/([^/[]+)((?:\[[^\]]*\])*)/g)].map(([, name, keys]) => ({
    name,
    key: [...keys!.matchAll(/\[([^=]*)=([^\]]*)\]/g)].map(([, key, value]) => ({ key, value })),
  }));
  return { elem, ...more };
}

export const textOfPath = (...paths: Json[]) =>
  paths
    .flatMap((each) => each?.elem ?? [])
    .map(
      ({ name, key = [] }: Json) =>
        `/${name}${key
          .map((each: Json) => `[${each.key}=${each.value ?? ''}]`)
          .sort()
          .join('')}`,
    )
    .join('');

function plain(value: Json): Json {
  const json = value.json_val ?? value.json_ietf_val;
  return json === undefined ? value : JSON.parse(json);
}

/** By their whole paths. JSON is parsed, and a scalar stays a TypedValue. */
export const updatesOf = (...notifications: Json[]): Record<string, Json> =>
  Object.fromEntries(
    notifications.flatMap(({ prefix, update = [] }) =>
      update.map((each: Json) => [textOfPath(prefix, each.path), plain(each.val)]),
    ),
  );

export const update = (text: string, json: unknown, kind = 'json_ietf_val') => ({
  path: path(text),
  val: { [kind]: JSON.stringify(json) },
});

export class GnmiClient {
  private readonly child;
  private readonly waiting = new Map<number, (reply: Json) => void>();
  private lastId = 0;
  /** Of the calls from now on. */
  metadata: object;

  constructor(
    agent: Pick<TestAgent, 'gnmiPort' | 'certificateFile' | 'password'> & { user: string },
    credentials?: { cert: string; key: string },
  ) {
    const settings = {
      port: agent.gnmiPort,
      ca: readFileSync(agent.certificateFile, 'utf8'),
      ...credentials,
    };
    this.metadata = credentials ? {} : { username: agent.user, password: agent.password };
    const script = join(import.meta.dirname, 'gnmi_client.py');
    this.child = spawn(PYTHON, [script, JSON.stringify(settings)], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    createInterface(this.child.stdout).on('line', (line) => {
      const reply = JSON.parse(line);
      this.waiting.get(reply.id)!(reply);
    });
  }

  /** Throws an error whose message is `CODE: details`. */
  async call(rpc: string, request?: object, more: object = {}): Promise<Json> {
    const id = ++this.lastId;
    this.child.stdin.write(
      `${JSON.stringify({ id, rpc, request, metadata: this.metadata, ...more })}\n`,
    );
    const { response, code, details } = await new Promise<Json>((done) =>
      this.waiting.set(id, done),
    );
    if (code) throw new Error(`${code}: ${details}`);
    return response;
  }

  async get(text: string, more: object = {}) {
    const request = { path: [path(text)], encoding: ENCODING.JSON_IETF, ...more };
    return updatesOf(...(await this.call('Get', request)).notification);
  }

  set = (request: object) => this.call('Set', request);

  /** Nothing is read from the agent until `next` asks. */
  async subscribe(list: object | undefined, more: object = {}) {
    const stream = ++this.lastId;
    const command = (rpc: string, request?: object) => this.call(rpc, request, { stream });
    await command('open');
    await command('send', { subscribe: list, ...more });
    /** Null once the RPC has ended with OK. */
    const next = () => command('read');
    return {
      next,
      send: (request?: object) => command('send', request),
      cancel: () => command('cancel'),
      async untilSync() {
        const notifications = [];
        for (let each; !(each = await next()).sync_response;) notifications.push(each.update);
        return notifications;
      },
    };
  }

  close() {
    this.child.kill();
  }
}
