import type { Session } from '../../../client/session.js';
import { Decoding } from '../../../yang/codec/decoding.js';
import { joinPieces } from '../../../yang/codec/print.js';
import type { DataPath, PathPattern } from '../../../yang/data/path.js';
import type { Branch } from '../../../yang/data/tree.js';
import { writeInvocation } from '../../../yang/document/write-invocation.js';
import { YangError } from '../../../yang/error.js';
import type { Meter } from '../../../yang/meter.js';
import type { BranchSchema, OperationSchema, Schema } from '../../../yang/schema/schema.js';
import type { Work } from '../../../yang/work.js';
import { YANG_NAMESPACE } from '../../../yang/xml/namespaces.js';
import { pace } from '../../netconf/pace.js';
import { Refusal } from '../language/words.js';
import { type Diversion, ReplyDecoder } from './reply-decoder.js';
import { subtreeFilter } from './subtree-filter.js';

/** A configuration, or running together with state. */
export type Source = 'running' | 'candidate' | 'state';

/** Anydata is converted in one go, which inside the agent must not take long. */
const MOST_ANY_NODES_IN_AGENT = 20_000;

export interface DeviceOptions {
  readonly session: Session;
  readonly schema: Schema;
  /** Who is logged in. */
  readonly user: string;
  /** Is charged for what a command holds, and released after it. */
  readonly memory?: Meter & { release(): void };
}

/** A NETCONF server in terms of its schema. Inside the agent, none of its work holds up others. */
export class Device {
  readonly session: Session;
  readonly schema: Schema;
  readonly user: string;
  readonly memory: DeviceOptions['memory'];
  /** For the user, since the last command. */
  readonly warnings: string[] = [];
  /** When the confirmed commit of this session runs out, by `performance.now()`. */
  confirmBy: number | undefined;
  private interruption = new AbortController();

  constructor(options: DeviceOptions) {
    ({
      session: this.session,
      schema: this.schema,
      user: this.user,
      memory: this.memory,
    } = options);
  }

  /** Stops the reading or printing that is under way. A write is always waited for. */
  interrupt(): void {
    this.interruption.abort(new Refusal('Interrupted.'));
  }

  /** Call it after each line, and after each completion. */
  rest(): void {
    if (this.interruption.signal.aborted) this.interruption = new AbortController();
    this.memory?.release();
  }

  /** Call it between the steps of long work, and await what it returns. */
  pause(): Promise<void> | undefined {
    this.interruption.signal.throwIfAborted();
    return pace();
  }

  async work<T>(work: Work<T>): Promise<T> {
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      const pause = this.pause();
      if (pause) await pause;
    }
  }

  async join(pieces: Iterable<string>): Promise<string> {
    let text = '';
    for (const piece of pieces) {
      this.memory?.charge(4 * piece.length);
      text += piece;
      await pace();
    }
    return text;
  }

  /** A tree that has what the paths name, and may have more. `parameters` are XML. */
  read(source: Source, paths: readonly PathPattern[], parameters = ''): Promise<Branch> {
    const subtree = subtreeFilter(this.schema, paths);
    const filter = subtree === undefined ? '' : `<filter type="subtree">${subtree}</filter>`;
    return this.retrieve(source, filter + parameters);
  }

  retrieve(source: Source, parameters: string): Promise<Branch> {
    const operation =
      source === 'state'
        ? `<get>${parameters}</get>`
        : `<get-config><source><${source}/></source>${parameters}</get-config>`;
    return this.decode(operation, this.schema.root);
  }

  rpcNamed(module: string, name: string): OperationSchema | undefined {
    return this.schema.root.operations.find(
      (rpc) => rpc.name === name && rpc.module.name === module,
    );
  }

  /** The output of the RPC or action that `path` ends in (RFC 7950 7.14.4, 7.15.2). */
  call(path: DataPath, body: Branch, divert?: Diversion): Promise<Branch> {
    const { kind, output } = path.at(-1)?.node as OperationSchema;
    const xml = joinPieces(writeInvocation(this.schema, { path, body }, { encoding: 'xml' }));
    return this.decode(
      kind === 'rpc' ? xml : `<action xmlns="${YANG_NAMESPACE}">${xml}</action>`,
      output,
      divert,
    );
  }

  private async decode(
    operation: string,
    parent: BranchSchema,
    divert?: Diversion,
  ): Promise<Branch> {
    const maxAnyNodes = this.memory && MOST_ANY_NODES_IN_AGENT;
    const decoding = new Decoding(this.schema, { meter: this.memory, maxErrors: 1, maxAnyNodes });
    const decoder = new ReplyDecoder(decoding, parent, divert);
    const { signal } = this.interruption;
    try {
      await this.session.stream(operation, decoder, { onlyData: parent.kind === 'root', signal });
      const tree = decoder.result();
      for (const { message } of decoding.diagnostics) {
        this.warnings.push(`What does not fit the server's schema is left out: ${message}`);
      }
      return tree;
    } catch (error) {
      if (!(error instanceof YangError) || error.diagnostics[0].tag !== 'too-big') throw error;
      throw new Refusal(
        'The reply has more in one anydata node than this shell takes. Use "yangway shell".',
      );
    } finally {
      decoder.giveUp();
    }
  }
}
