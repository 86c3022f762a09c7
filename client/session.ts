// RFC 6241 7 and 8, RFC 5277 2.1, RFC 6022 3.1.
import { parseXmlContent } from '../yang/xml/element.js';
import { escapeText, formatAttribute, formatDeclaration } from '../yang/xml/escape.js';
import { NOTIFICATION_NAMESPACE } from '../yang/xml/namespaces.js';
import type { XmlSink } from '../yang/xml/sink.js';
import type { Exchange } from './exchange.js';
import type { Hello } from './messages.js';
import { formatPagination, pageIn } from './page.js';
import type { Datastore, Filter, NetconfSession, RequestOptions } from './types.js';
import { within } from './within.js';

const MONITORING_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring';
const PRIVATE_CANDIDATE_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-netconf-private-candidate';

type OptionsOf<
  Method extends keyof NetconfSession,
  Position extends number = 0,
> = NetconfSession[Method] extends (...args: infer Args) => unknown
  ? NonNullable<Args[Position]>
  : never;

const leaf = (name: string, value?: string | number) =>
  value === undefined ? '' : `<${name}>${escapeText(`${value}`)}</${name}>`;

function formatFilter(filter?: Filter): string {
  if (!filter) return '';
  if ('subtree' in filter) return `<filter type="subtree">${filter.subtree}</filter>`;
  const prefixes = Object.entries(filter.namespaces ?? {}).map((each) =>
    formatDeclaration(...each),
  );
  return `<filter type="xpath"${prefixes.join('')}${formatAttribute('select', filter.xpath)}/>`;
}

export class Session implements NetconfSession {
  readonly id: number;
  readonly capabilities: readonly string[];
  readonly closed: Promise<Error | undefined>;

  constructor(
    private readonly exchange: Exchange,
    hello: Hello,
    private readonly timeoutMs: number,
  ) {
    this.id = hello.sessionId;
    this.capabilities = hello.capabilities;
    this.closed = exchange.closed;
  }

  supports(capability: string): boolean {
    const short = `urn:ietf:params:netconf:capability${capability}:`;
    return this.capabilities.some((uri) => {
      const [name = ''] = uri.split('?');
      return capability.startsWith(':') ? `${name}:`.startsWith(short) : name === capability;
    });
  }

  rpc(operation: string, options?: RequestOptions): Promise<string> {
    return this.request(operation, false, options);
  }

  /** Feeds a sink with what the reply holds, or its `<data>`, so that no text of it is kept. */
  async stream(
    operation: string,
    content: XmlSink,
    options: RequestOptions & { readonly onlyData: boolean },
  ): Promise<void> {
    await this.request(operation, options.onlyData, options, content);
  }

  get(options: OptionsOf<'get'> = {}): Promise<string> {
    return this.data(`<get>${formatFilter(options.filter)}</get>`, options);
  }

  getConfig(options: OptionsOf<'getConfig'> = {}): Promise<string> {
    const { source = 'running', filter } = options;
    const parameters = `<source><${source}/></source>${formatFilter(filter)}`;
    return this.data(`<get-config>${parameters}</get-config>`, options);
  }

  async getPage(options: OptionsOf<'getPage'>) {
    const { source, filter } = options;
    const parameters = formatFilter(filter) + formatPagination(options);
    const operation = source
      ? `<get-config><source><${source}/></source>${parameters}</get-config>`
      : `<get>${parameters}</get>`;
    return pageIn(await this.data(operation, options), options);
  }

  async editConfig(config: string, options: OptionsOf<'editConfig', 1> = {}): Promise<void> {
    const parameters =
      `<target><${options.target ?? 'running'}/></target>` +
      leaf('default-operation', options.defaultOperation) +
      leaf('test-option', options.testOption) +
      (this.supports(':rollback-on-error') ? leaf('error-option', 'rollback-on-error') : '');
    await this.rpc(`<edit-config>${parameters}<config>${config}</config></edit-config>`, options);
  }

  async commit(options: OptionsOf<'commit'> = {}): Promise<void> {
    const { confirmTimeout, persist, persistId } = options;
    const parameters =
      (confirmTimeout === undefined && persist === undefined ? '' : '<confirmed/>') +
      leaf('confirm-timeout', confirmTimeout) +
      leaf('persist', persist) +
      leaf('persist-id', persistId);
    await this.rpc(`<commit>${parameters}</commit>`, options);
  }

  async discardChanges(options?: RequestOptions): Promise<void> {
    await this.rpc('<discard-changes/>', options);
  }

  async update(options: OptionsOf<'update'> = {}): Promise<void> {
    const mode = leaf('resolution-mode', options.resolutionMode);
    await this.rpc(`<update xmlns="${PRIVATE_CANDIDATE_NAMESPACE}">${mode}</update>`, options);
  }

  async lock(target: Datastore, options?: RequestOptions): Promise<void> {
    await this.rpc(`<lock><target><${target}/></target></lock>`, options);
  }

  async unlock(target: Datastore, options?: RequestOptions): Promise<void> {
    await this.rpc(`<unlock><target><${target}/></target></unlock>`, options);
  }

  async getSchema(name: string, options: OptionsOf<'getSchema', 1> = {}): Promise<string> {
    const parameters = leaf('identifier', name) + leaf('version', options.revision);
    const operation = `<get-schema xmlns="${MONITORING_NAMESPACE}">${parameters}</get-schema>`;
    const content = parseXmlContent(await this.request(operation, true, options));
    return content.filter((item) => typeof item === 'string').join('');
  }

  async subscribe(options: OptionsOf<'subscribe'> = {}) {
    const parameters =
      leaf('stream', options.stream) +
      formatFilter(options.filter) +
      leaf('startTime', options.start?.toISOString()) +
      leaf('stopTime', options.stop?.toISOString());
    const operation = `<create-subscription xmlns="${NOTIFICATION_NAMESPACE}">${parameters}</create-subscription>`;
    // The first may come in the same packet as the reply.
    const queue = this.exchange.listen();
    try {
      await this.rpc(operation, options);
      return queue;
    } catch (error) {
      queue.end();
      throw error;
    }
  }

  notifications() {
    return this.exchange.listen();
  }

  async close(): Promise<void> {
    this.exchange.expectEnd();
    await this.rpc('<close-session/>').catch(() => undefined);
    this.destroy();
  }

  destroy(): void {
    this.exchange.end();
  }

  private async data(operation: string, options: RequestOptions): Promise<string> {
    return (await this.request(operation, true, options)).trim();
  }

  private async request(
    operation: string,
    onlyData: boolean,
    options: RequestOptions = {},
    content?: XmlSink,
  ) {
    const { timeoutMs = this.timeoutMs, signal } = options;
    signal?.throwIfAborted();
    const reply = this.exchange.request(operation, onlyData, content);
    return within(reply, `${this.exchange.server} did not answer`, timeoutMs, signal);
  }
}
