import { Branch } from '../yang/data/branch.js';
import { type DataPath, formatPath } from '../yang/data/path.js';
import { throwIfAny, YangError } from '../yang/error.js';
import type { OperationSchema } from '../yang/schema/nodes.js';
import type { Validator } from '../yang/validation/validator.js';
import type { Session } from './session.js';
import type { WriteGuard } from './write-guard.js';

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
  /** Whether a node is configured or in the operational datastore. */
  readonly exists: (session: Session, path: DataPath) => Promise<boolean>;
}

/** The RPCs and actions that are the same under every protocol. */
export class Operations {
  private readonly handlers = new Map<OperationSchema, OperationHandler>();

  constructor(private readonly options: OperationsOptions) {}

  register(operation: OperationSchema, handler: OperationHandler): void {
    if (this.has(operation)) throw new Error(`"${operation.name}" already has a handler.`);
    this.handlers.set(operation, handler);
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
      const message = `No running adapter implements "${operation.module.name}:${operation.name}".`;
      throw new YangError({ tag: 'operation-not-supported', message, path });
    }
    return (await handler({ session, path, input })) ?? new Branch(operation.output);
  }

  /** The user's right, the target of an action, and the input. */
  async check(session: Session, path: DataPath, input: Branch): Promise<void> {
    const operation = path.at(-1)?.node as OperationSchema;
    const { validator, rightsOf, running, exists } = this.options;
    const rights = rightsOf(session);
    rights.checkOperation(path);

    // A non-presence container is there whenever its parent is.
    const depth = path.findLastIndex(
      ({ node }) => node.kind === 'list' || (node.kind === 'container' && node.presence),
    );
    const target = path.slice(0, depth + 1);
    if (target.length > 0 && !(await exists(session, target))) {
      const message = `"${operation.name}" cannot run on ${formatPath(target)}: it does not exist.`;
      throw new YangError({ tag: 'data-missing', message, path: target });
    }
    try {
      throwIfAny(validator.validateOperation(input, { path, datastore: running() }));
    } catch (error) {
      throw error instanceof YangError ? rights.conceal(error) : error;
    }
  }
}
