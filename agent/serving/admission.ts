import type { Rights } from '../../datastore/access/rights.js';
import type { Lease } from '../../datastore/memory/budget.js';
import type { Session } from '../../datastore/session.js';
import type { DecodeOptions } from '../../yang/codec/decoding.js';
import { type DataPath, findAt } from '../../yang/data/path.js';
import type { Meter } from '../../yang/meter.js';
import type { DatastoreServices } from './services.js';

/**
 * A write that changes nothing needs no right (RFC 8341 3.2.5), and only decoding can tell. That
 * is done for whoever may write nothing up to this size, where it costs nothing.
 */
export const LARGEST_UNPRIVILEGED_WRITE = 64 * 1024;

/** The objects of a request itself, however little it holds. */
const BYTES_PER_REQUEST = 16 * 1024;
/** While a client is slow to read, a piece of its reply is held framed, encoded and encrypted. */
const COPIES_OF_A_PIECE = 3;

/** One that tells how a write went must get through. */
const SHORT_REPLY = 16 * 1024;

const hasAllKeys = (path: DataPath) =>
  path.every(({ node, keys }) => node.kind !== 'list' || keys !== undefined);

/** What one request of any protocol may cost. Its checks throw; `release` ends it. */
export class Admission implements Meter {
  private readonly lease: Lease;

  constructor(
    private readonly services: DatastoreServices,
    private readonly session: Session,
  ) {
    this.lease = services.memory.leaseFor(session.user);
  }

  /** For the input of an operation. */
  get decoding(): DecodeOptions {
    const { limits } = this.services;
    return { maxDepth: limits.depth, maxAnyNodes: limits['anydata-nodes'], meter: this };
  }

  /** For data that is to be written. */
  get decodingOfEdits(): DecodeOptions {
    return { ...this.decoding, inspect: (path) => this.checkWriteOf(path) };
  }

  begin(): void {
    this.charge(BYTES_PER_REQUEST);
  }

  charge(bytes: number): void {
    this.lease.charge(bytes);
  }

  release(): void {
    this.lease.close();
  }

  /** Before the input is read. The path of an action may still lack keys. */
  checkOperation(path: DataPath): void {
    if (hasAllKeys(path)) this.rights.checkOperation(path);
  }

  /** Before, or while, a body of `bytes` is read that writes at or below `path`. */
  checkWrite(path: DataPath, bytes: number): void {
    if (bytes > LARGEST_UNPRIVILEGED_WRITE) this.rights.checkSomeWrite(path);
  }

  /** The pieces of a reply, of which one at a time is held. The first can still be refused. */
  *reply(pieces: Iterable<string>): Generator<string, void> {
    let longest = SHORT_REPLY;
    for (const piece of pieces) {
      if (piece.length > longest) this.charge((piece.length - longest) * COPIES_OF_A_PIECE);
      longest = Math.max(longest, piece.length);
      yield piece;
    }
  }

  private get rights(): Rights {
    const { access, datastores } = this.services;
    return access.rightsOf(this.session, datastores.snapshot('running'));
  }

  /** A node that is new, or hidden, cannot be written without a right. */
  private checkWriteOf(path: DataPath): void {
    const { rights, services } = this;
    if (!hasAllKeys(path)) return;
    const isKnown =
      rights.mayRead(path) &&
      services.datastores.names.some(
        (name) =>
          name !== 'intended' &&
          name !== 'operational' &&
          name !== 'factory-default' &&
          findAt(services.datastores.snapshot(name, this.session), path) !== undefined,
      );
    if (!isKnown) rights.checkSomeWrite(path);
  }
}
