import { Etcd3, type ICompare, type IOptions, type ITxnRequest, type ITxnResponse } from 'etcd3';
import { messageOf } from '../../yang/error.js';
import { sendNoAddressAsName } from './bare-address.js';
import type { EtcdSettings } from './settings.js';

type Call<T> = (client: Etcd3, options: { deadline: number }) => Promise<T>;
type Policy = NonNullable<NonNullable<IOptions['faultHandling']>['global']>;

/** By default etcd3 repeats a call that failed, which would hide that its outcome is in doubt. */
const ONCE = { execute: async (call: () => unknown) => await call() } as unknown as Policy;

const CHANNEL = {
  'grpc.max_receive_message_length': -1,
  'grpc.enable_http_proxy': 0,
  // A shared subchannel would carry its back-off over to the next client.
  'grpc.use_local_subchannel_pool': 1,
};

const CALL_MS = 2000;

/** Errors that say nothing against the member or the connection. */
const ORDINARY_ANSWER = /space exceeded|permission denied|has been compacted|lease already exists/;

/** Talks to one member of the cluster, and to the next once a call has failed. */
export class Connection {
  private current: Etcd3 | undefined;
  private failures = 0;
  private closed = false;

  constructor(readonly settings: EtcdSettings) {}

  /** The one that the next call goes to. */
  get member(): string {
    const { members } = this.settings;
    return members[this.failures % members.length] as string;
  }

  /** One attempt. After an error, a write may still have been made, or be made later. */
  async call<T>(request: Call<T>, timeoutMs = CALL_MS): Promise<T> {
    if (this.closed) throw new Error('the connection to etcd is closed');
    const client = (this.current ??= this.connect());
    try {
      return await request(client, { deadline: Date.now() + timeoutMs });
    } catch (error) {
      if (this.current === client && !ORDINARY_ANSWER.test(messageOf(error))) {
        this.current = undefined;
        this.failures++;
        client.close();
      }
      throw error;
    }
  }

  /** For a read, which may be repeated: each member is tried until one answers. */
  async callAny<T>(request: Call<T>): Promise<T> {
    for (let left = this.settings.members.length; ; left--) {
      try {
        return await this.call(request);
      } catch (error) {
        if (left === 1 || isRefusal(error)) throw error;
      }
    }
  }

  txn(request: ITxnRequest, timeoutMs?: number): Promise<ITxnResponse> {
    return this.call((client, options) => client.kv.txn(request, options), timeoutMs);
  }

  /** Without an operation, a member would answer from what it knows, even if it is cut off. */
  async isSo(compare: [ICompare, ...ICompare[]]): Promise<boolean> {
    const { key } = compare[0];
    return (await this.txn({ compare, success: [{ request_range: { key } }] })).succeeded;
  }

  close(): void {
    this.closed = true;
    this.current?.close();
  }

  private connect(): Etcd3 {
    const { tls, auth } = this.settings;
    const bytes = (pem?: string) => (pem === undefined ? undefined : Buffer.from(pem));
    const client = new Etcd3({
      hosts: this.member,
      credentials: tls && {
        // Without one, gRPC trusts the authorities that Node does.
        rootCertificate: bytes(tls.ca) as Buffer,
        certChain: bytes(tls.cert),
        privateKey: bytes(tls.key),
      },
      auth: auth && { ...auth, callOptions: () => ({ deadline: Date.now() + CALL_MS }) },
      grpcOptions: CHANNEL,
      faultHandling: { global: ONCE, host: () => ONCE },
    });
    if (tls) sendNoAddressAsName(client);
    return client;
  }
}

/** Whether etcd answered, and would answer the same again. It will not act on the call later. */
export function isRefusal(error: unknown): boolean {
  return /database space exceeded|request is too large|permission denied|authentication failed|user name is empty/.test(
    messageOf(error),
  );
}

export const isFull = (error: unknown): boolean =>
  messageOf(error).includes('database space exceeded');

export const isForbidden = (error: unknown): boolean =>
  messageOf(error).includes('permission denied');

/** Without gRPC's status code and advice. */
export const reasonOf = (error: unknown): string =>
  messageOf(error)
    .replace(/^\d+ [A-Z_]+: |\s*Resolution note:.*$/gs, '')
    .replace(/[.\s]+$/, '');
