import { type AgentSetup, startAgent, type TestAgent } from '../support/agent.js';
import { type Need, program, pythonModule } from '../support/needs.js';
import type { Namespace } from './namespace.js';
import { Ncclient } from './ncclient.js';
import { type Rig, RIG_NEEDS } from './rig.js';

export const DEVICE_NEEDS: readonly Need[] = [...RIG_NEEDS, program('curl')];
export const NCCLIENT: Need = pythonModule('ncclient');

const JSON_TYPE = 'application/yang-data+json';

export interface CurlReply {
  readonly status: number;
  readonly text: string;
}

/** An agent with adapters in a namespace, and real clients to talk to it. */
export class Device {
  private constructor(
    private readonly rig: Rig,
    readonly namespace: Namespace,
    readonly agent: TestAgent,
  ) {}

  /** `adapters` is the value of `--adapters`. The agent stops with the rig. */
  static async start(
    rig: Rig,
    namespace: Namespace,
    adapters: string,
    { args = [], ...setup }: Omit<AgentSetup, 'prefix'> = {},
  ): Promise<Device> {
    const { prefix } = namespace;
    const agent = await startAgent({ ...setup, prefix, args: ['--adapters', adapters, ...args] });
    rig.defer(() => agent.stop());
    return new Device(rig, namespace, agent);
  }

  /** One request with curl. `path` follows /restconf/, and `body` is sent as JSON. */
  async curl(method: string, path: string, body?: object): Promise<CurlReply> {
    const { user, password, restconfPort, certificateFile } = this.agent;
    const output = await this.namespace.run(
      [
        ...['curl', '-q', '--silent', '--show-error', '--globoff', '--noproxy', '*'],
        ...['--cacert', certificateFile, '--user', `${user}:${password}`],
        ...['--request', method, '--header', `Accept: ${JSON_TYPE}`],
        ...(body ? ['--header', `Content-Type: ${JSON_TYPE}`, '--data-binary', '@-'] : []),
        ...['--write-out', '%{http_code}', `https://127.0.0.1:${restconfPort}/restconf/${path}`],
      ],
      body && JSON.stringify(body),
    );
    return { status: Number(output.slice(-3)), text: output.slice(0, -3) };
  }

  /** The value of the one member that a GET of `data/path` returns; undefined for a 404. */
  async get<T = Record<string, unknown>>(path: string): Promise<T | undefined> {
    const reply = await this.curl('GET', `data/${path}`);
    if (reply.status === 404) return undefined;
    return Object.values(JSON.parse(succeeded(reply)) as Record<string, T>)[0];
  }

  /** Merges top-level nodes into running, in one commit. */
  async merge(data: object): Promise<void> {
    succeeded(await this.tryMerge(data));
  }

  tryMerge(data: object): Promise<CurlReply> {
    return this.curl('PATCH', 'data', { 'ietf-restconf:data': data });
  }

  async delete(path: string): Promise<void> {
    succeeded(await this.curl('DELETE', `data/${path}`));
  }

  async ncclient(): Promise<Ncclient> {
    const session = await Ncclient.connect(this.namespace, this.agent);
    this.rig.defer(() => session.close());
    return session;
  }
}

function succeeded({ status, text }: CurlReply): string {
  if (status >= 300) throw new Error(`RESTCONF answered ${status}: ${text}`);
  return text;
}

/** The first error of a RESTCONF reply (RFC 8040 7.1). */
export function errorOf({ status, text }: CurlReply): Record<string, string> {
  if (status < 400) throw new Error(`Expected an error, got ${status}`);
  const body = JSON.parse(text) as Record<string, { error: Record<string, string>[] }>;
  return body['ietf-restconf:errors']!.error[0]!;
}

/** Invokes `module:rpc` over RESTCONF, and returns its output. */
export async function invoke<Output = Record<string, unknown>>(
  device: Device,
  rpc: string,
  input: object,
): Promise<Output> {
  const [module] = rpc.split(':');
  const reply = await device.curl('POST', `operations/${rpc}`, {
    [`${module}:input`]: input,
  });
  return Object.values(JSON.parse(succeeded(reply)) as Record<string, Output>)[0]!;
}

/** For `Device.merge`: the Ethernet interfaces that other configuration refers to. */
export const interfacesConfig = (...names: string[]): object => ({
  'ietf-interfaces:interfaces': {
    interface: names.map((name) => ({ name, type: 'iana-if-type:ethernetCsmacd' })),
  },
});
