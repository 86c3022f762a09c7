import { parseXmlContent, type XmlElement } from '../../../yang/xml/element.js';
import { escapeText } from '../../../yang/xml/escape.js';
import { BASE_1_1 } from '../../../client/framing.js';
import {
  connect,
  NetconfError,
  type NetconfSession,
  type Notification,
  RpcError,
} from '../../../client/index.js';
import { FIRST_REVISION } from './first-revision.js';
import type { Connection } from './model.js';
import { type Edit, formatEdit, parseRows, TABLE_NAMES, type TableSet } from './rows.js';

export const USER_PLANE_NAMESPACE = 'urn:yangway:bng-user-plane';
const MODULE = 'yangway-bng-user-plane';
const REQUIRED_CAPABILITIES = [
  ':writable-running',
  ':rollback-on-error',
  ':notification',
  ':interleave',
];
const UNKNOWN_OPERATION = ['operation-not-supported', 'unknown-element'];
/** It is heartbeats that find a failure; this only ends a request that is stuck. */
const REQUEST_TIMEOUT_MS = 300_000;

/** A control plane with a higher term has taken the user plane. */
export class FencedError extends Error {
  constructor(
    message: string,
    /** That term, if its control plane gives no sign of life. */
    readonly abandonedTerm?: number,
  ) {
    super(message);
  }
}

export type QuerySize = 'entry' | 'list';

/** Below `<user-plane>`: a subtree filter, or a path with the prefix `up`. */
export type Selection = string | { readonly xpath: string };

export interface Heartbeat {
  readonly holdMs: number;
  readonly isLeaving?: boolean;
}

const inUserPlane = (xml: string) =>
  `<user-plane xmlns="${USER_PLANE_NAMESPACE}">${xml}</user-plane>`;

/** The text of every element of this name, at any depth. */
export function textsIn(xml: string, name: string): string[] {
  const within = (element: XmlElement): string[] =>
    element.name === name ? [element.text.trim()] : element.children.flatMap(within);
  return parseXmlContent(xml).flatMap((item) => (typeof item === 'string' ? [] : within(item)));
}

/**
 * NETCONF to one user plane. A server takes a session's requests in turn, so each kind of traffic
 * has a connection of its own, and none waits behind another.
 */
export class Channel {
  private constructor(
    /** Only small messages: heartbeats, notifications and the state of one entry. */
    private readonly control: NetconfSession,
    private readonly writer: NetconfSession,
    private readonly reader: NetconfSession,
    private readonly term: number,
  ) {}

  /** It closes when `signal` is aborted, also if this fails half way. */
  static async open(connection: Connection, term: number, timeoutMs: number, signal: AbortSignal) {
    const { address: host, port, username, password } = connection;
    const { 'host-key': hostKey = [], 'private-key': privateKey } = connection;
    const open = async () => {
      const login = { host, port, username, password, privateKey, hostKey };
      const session = await connect({ ...login, timeoutMs, signal });
      if (signal.aborted) session.destroy();
      signal.addEventListener('abort', () => session.destroy());
      return session;
    };
    // One after another, so that a wrong password counts once.
    return new Channel(await open(), await open(), await open(), term);
  }

  /** That of the edits, as `netconf-config-change` names it. */
  get sessionId(): number {
    return this.writer.id;
  }

  /** Fails when any of the sessions ends. */
  async lost(): Promise<never> {
    const cause = await Promise.race([this.control.closed, this.writer.closed, this.reader.closed]);
    throw cause ?? new NetconfError('closed', 'The channel was closed.');
  }

  /** Finds what the user plane speaks, and throws if that is not enough. */
  async negotiate() {
    const { control } = this;
    const missing = REQUIRED_CAPABILITIES.filter((capability) => !control.supports(capability));
    if (missing.length > 0) throw new Error(`It lacks the capabilities ${missing.join(', ')}.`);
    const subtree =
      '<yang-library xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-library"><module-set>' +
      `<module><name>${MODULE}</name><revision/></module></module-set></yang-library>`;
    const [revision = ''] = textsIn(await control.get({ filter: { subtree } }), 'revision');
    // A later revision of a module keeps all that an earlier one has (RFC 7950 11).
    if (revision < FIRST_REVISION) {
      throw new Error(`It does not implement ${MODULE}, in revision ${FIRST_REVISION} or later.`);
    }
    return {
      'netconf-version': control.supports(BASE_1_1) ? '1.1' : '1.0',
      'model-revision': revision,
      capability: [...new Set(control.capabilities)].filter((uri) => !uri.includes('?module=')),
    };
  }

  subscribe(): Promise<AsyncIterable<Notification>> {
    return this.control.subscribe();
  }

  /** Returns whether a user plane adapter took it. Any reply is a sign of life. */
  async heartbeat({ holdMs, isLeaving = false }: Heartbeat, timeoutMs: number): Promise<boolean> {
    const input = `<term>${this.term}</term><hold-time>${holdMs}</hold-time><leaving>${isLeaving}</leaving>`;
    const operation = `<heartbeat xmlns="${USER_PLANE_NAMESPACE}">${input}</heartbeat>`;
    try {
      await this.control.rpc(operation, { timeoutMs });
      return true;
    } catch (error) {
      if (error instanceof RpcError && error.errors[0].tag === 'operation-not-supported')
        return false;
      throw error;
    }
  }

  /** Ends the sessions of those who have signed on, if it can have any. */
  async closeServiceInterface(): Promise<void> {
    const operation = `<close-service-interface xmlns="${USER_PLANE_NAMESPACE}"><term>${this.term}</term></close-service-interface>`;
    await this.writer.rpc(operation).catch((error: unknown) => {
      if (!(error instanceof RpcError && UNKNOWN_OPERATION.includes(error.errors[0].tag)))
        throw error;
    });
  }

  /** Raises the fence to this term. If another leader does so meanwhile, the edit is refused. */
  async claim(): Promise<void> {
    const subtree = inUserPlane('<control-plane><term/></control-plane>');
    const [held] = textsIn(await this.writer.getConfig({ filter: { subtree } }), 'term');
    if (held === `${this.term}`) return;
    if (Number(held) > this.term) {
      const state = await this.query('<control-plane><heartbeats/></control-plane>', 'entry');
      const isLed = textsIn(state, 'heartbeats')[0] === 'arriving';
      const message = `It has the term ${held}, and this control plane has ${this.term}.`;
      throw new FencedError(message, isLed ? undefined : Number(held));
    }
    await this.#edit('', held && `<term nc:operation="remove">${escapeText(held)}</term>`);
  }

  write(batch: readonly Edit[]): Promise<void> {
    return this.#edit(batch.map(formatEdit).join(''));
  }

  async readTables(): Promise<TableSet<string>> {
    const filter = { subtree: inUserPlane(TABLE_NAMES.map((table) => `<${table}/>`).join('')) };
    return parseRows(await this.reader.getConfig({ filter, timeoutMs: REQUEST_TIMEOUT_MS }));
  }

  query(selection: Selection, size: QuerySize): Promise<string> {
    const session = size === 'entry' ? this.control : this.reader;
    if (typeof selection === 'string')
      return session.get({ filter: { subtree: inUserPlane(selection) } });
    const xpath = `/up:user-plane/${selection.xpath}`;
    return session.get({ filter: { xpath, namespaces: { up: USER_PLANE_NAMESPACE } } });
  }

  async #edit(entries: string, removedTerm = ''): Promise<void> {
    const fence = `<control-plane>${removedTerm}<term>${this.term}</term></control-plane>`;
    try {
      await this.writer.editConfig(inUserPlane(fence + entries), { timeoutMs: REQUEST_TIMEOUT_MS });
    } catch (error) {
      const errors = error instanceof RpcError ? error.errors : [];
      const stale = errors.find(({ appTag }) => appTag === 'stale-term');
      throw stale ? new FencedError(stale.message ?? stale.tag) : error;
    }
  }
}
