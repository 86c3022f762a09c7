import { Branch } from '../yang/data/tree.js';
import { type DataPath, findAt, formatPath } from '../yang/data/path.js';
import { mergeBranches } from '../yang/edit/merge.js';
import { throwIfAny, YangError } from '../yang/error.js';
import type { OperationSchema } from '../yang/schema/schema.js';
import { stateReadBy } from '../yang/validation/state-read.js';
import type { Validator } from '../yang/validation/validator.js';
import type { Reader } from './read/reader.js';
import { type Session, SYSTEM } from './session.js';
import type { WriteGuard } from './commit/write-guard.js';
import { inSlices } from './pacing/slices.js';

export interface Invocation {
  readonly session: Session;
  /** Ends in the RPC or action. */
  readonly path: DataPath;
  /** Valid, and without its defaults. */
  readonly input: Branch;
}

/** Returns the output, if there is any. */
export type OperationHandler = (invocation: Invocation) => Promise<Branch | undefined>;

export interface OperationsOptions {
  readonly validator: Validator;
  readonly rightsOf: (session: Session) => WriteGuard;
  readonly running: () => Branch;
  readonly reader: Reader;
  /** Throws on a standby, where no adapter runs. */
  readonly checkLeading?: () => void;
}

/** The RPCs and actions that are the same under every protocol. */
export class Operations {
  private readonly handlers = new Map<OperationSchema, OperationHandler>();

  constructor(private readonly options: OperationsOptions) {}

  /** Returns what removes the handler. */
  register(operation: OperationSchema, handler: OperationHandler): () => void {
    if (this.has(operation)) throw new Error(`"${operation.name}" already has a handler.`);
    this.handlers.set(operation, handler);
    return () => this.handlers.delete(operation);
  }

  has(operation: OperationSchema): boolean {
    return this.handlers.has(operation);
  }

  /** Checks and runs an operation. Its output may be empty. */
  async invoke(session: Session, path: DataPath, input: Branch): Promise<Branch> {
    await this.check(session, path, input);
    const operation = path.at(-1)?.node as OperationSchema;
    const handler = this.handlers.get(operation);
    if (!handler) {
      this.options.checkLeading?.();
      const message = `No running adapter implements "${operation.module.name}:${operation.name}".`;
      throw new YangError({ tag: 'operation-not-supported', message, path });
    }
    return (await handler({ session, path, input })) ?? new Branch(operation.output);
  }

  /** The user's right, the target of an action, and the input. */
  async check(session: Session, path: DataPath, input: Branch): Promise<void> {
    const operation = path.at(-1)?.node as OperationSchema;
    const { validator, rightsOf } = this.options;
    const rights = rightsOf(session);
    rights.checkOperation(path);

    // A non-presence container is there whenever its parent is.
    const depth = path.findLastIndex(
      ({ node }) => node.kind === 'list' || (node.kind === 'container' && node.presence),
    );
    const target = path.slice(0, depth + 1);
    const found = target.length === 0 ? undefined : await this.read(session, target);
    if (found && findAt(found, target) === undefined) {
      const message = `"${operation.name}" cannot run on ${formatPath(target)}: it does not exist.`;
      throw new YangError({ tag: 'data-missing', message, path: target });
    }
    let datastore = await this.contextOf(operation);
    // An entry that the system made is not in running, and a `when` may read its leaves.
    if (found && findAt(datastore, target) === undefined)
      datastore = mergeBranches(datastore, found);
    try {
      throwIfAny(await inSlices(validator.validateOperationInSlices(input, { path, datastore })));
    } catch (error) {
      throw error instanceof YangError ? rights.conceal(error) : error;
    }
  }

  private read(session: Session, path: DataPath): Promise<Branch> {
    return this.options.reader.read(session, { datastore: 'running-and-state', path, depth: 2 });
  }

  /** Running, with the state that the input's constraints can read (RFC 7950 6.4.1). */
  private async contextOf({ input }: OperationSchema): Promise<Branch> {
    const { reader, running } = this.options;
    let root = running();
    for (const path of stateReadBy(input)) {
      // A request names no node inside a list without naming the entry.
      const list = path.findIndex(({ node }) => node.kind === 'list');
      const request = {
        path: list < 0 ? path : path.slice(0, list + 1),
        content: 'nonconfig',
      } as const;
      root = mergeBranches(
        root,
        await reader.read(SYSTEM, { datastore: 'running-and-state', ...request }),
      );
    }
    return root;
  }
}
