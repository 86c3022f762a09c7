// Works out the configuration after an earlier commit. Undoing commits on the tree costs what they
// changed. If they were made under other modules, the records are rewound in the form that they had
// then, and only the result is converted: so it does not matter whether those in between still fit.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Branch } from '../../yang/data/tree.js';
import { parseApiPath } from '../../yang/document/api-path.js';
import { isRefusal, YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import { inSlices } from '../pacing/slices.js';
import { changedRecords } from '../records/changed-records.js';
import type { MisfitList } from '../records/misfit-error.js';
import type { RecordWrite, Store } from '../store/store.js';
import { BYTES_PER_STEP, convert, type Converted } from '../upgrade/convert.js';
import {
  lackOf,
  type Migration,
  type MigrationOptions,
  migrationsRun,
  remainderOf,
} from '../upgrade/migration.js';
import { type Records, StoredTree } from '../upgrade/stored-tree.js';
import { type KeptCommit, undoKey } from './kept-commit.js';
import { reshared } from './reshare.js';
import { applyUndo, editsIn } from './undo.js';
import { type Meter, metered } from '../../yang/meter.js';

interface Source extends MigrationOptions {
  readonly store: Store;
  readonly schema: Schema;
  find(id: number): KeptCommit | undefined;
}

/** Running as it is stored, while that is not yet the form in which it is served. */
export interface Unconverted {
  readonly records: Records;
  readonly migration?: Migration;
}

/** How many more records a series of rewinds, each further back than the last, may convert. */
export interface Budget {
  records: number;
  /** False for whoever must not hold up others: a migration's function runs in one step. */
  readonly mayRunFunctions?: boolean;
  /** No rewind follows, so nothing need be kept for one. */
  readonly isLast?: boolean;
}

type Conversion = Pick<Converted, 'rewrites' | 'migrated'>;

export class UndoError extends YangError {
  constructor(
    id: number,
    reason: string,
    /** They quote data that the user may not be allowed to read. */
    readonly misfits?: MisfitList,
  ) {
    super({ tag: 'operation-failed', message: `Commit ${id} cannot be undone: ${reason}` });
  }
}

const BYTES_PER_UNDONE_CHARACTER = 5;
const BYTES_PER_STORED_CHARACTER = 2;

const paced = <T>(work: Work<T>, meter?: Meter) => inSlices(metered(work, BYTES_PER_STEP, meter));

const MISFIT = 'what it replaced does not fit the modules that are loaded now.';

export class Rewinder {
  unconverted: Unconverted | undefined;
  /** No undo applies to a converted tree, so a rewind from one goes on where it came from. */
  private readonly converted = new WeakMap<
    Branch,
    { id: number; past: Past; conversion: Conversion }
  >();

  private readonly series = new WeakMap<Budget, Past>();

  constructor(private readonly source: Source) {}

  async rewind(
    root: Branch,
    from: number,
    to: number,
    budget?: Budget,
    meter?: Meter,
  ): Promise<Branch> {
    if (to >= from) return root;
    const { source, unconverted } = this;
    const known = this.converted.get(root);
    const begun = known?.id === from ? known.past : budget && this.series.get(budget);
    if (begun) return this.convert(begun, root, to, budget, meter);
    const records = () =>
      unconverted?.records ?? changedRecords('running', new Branch(root.schema), root);
    const past = new Past(source, from, records, unconverted?.migration);
    if (unconverted || upgradesAmong(source, to, from).length > 0) {
      return this.convert(past, root, to, budget, meter);
    }
    try {
      return await this.undo(root, from, to, meter);
    } catch (error) {
      if (error instanceof UndoError || isRefusal(error) || !(error instanceof YangError))
        throw error;
    }
    return this.convert(past, root, to, budget, meter).catch((error: unknown) => {
      if (isRefusal(error)) throw error;
      // Release 0.1 gave keys a new canonical form and left no trace of that in the history.
      return this.undo(root, from, to, meter, parseApiPath).catch(() =>
        Promise.reject(error as Error),
      );
    });
  }

  /** Frees what serves only to go further back from a tree that `rewind` gave. */
  forget(root: Branch): void {
    this.converted.delete(root);
  }

  /** What had to be given another form to arrive at a tree that `rewind` gave. */
  conversionOf(root: Branch): Conversion | undefined {
    return this.converted.get(root)?.conversion;
  }

  private async undo(
    root: Branch,
    from: number,
    to: number,
    meter?: Meter,
    parsePath?: typeof parseApiPath,
  ) {
    for (let id = from; id > to; id--) {
      for await (const chunk of chunksOf(this.source, id)) {
        meter?.charge(chunk.length * BYTES_PER_UNDONE_CHARACTER);
        root = applyUndo(root, chunk, this.source.schema, parsePath);
      }
    }
    return root;
  }

  private async convert(
    past: Past,
    later: Branch,
    id: number,
    budget: Budget = { records: Infinity },
    meter?: Meter,
  ): Promise<Branch> {
    if (budget.records <= 0) throw new UndoError(id + 1, 'that would take too long here.');
    this.series.set(budget, past);
    const migrations = await past.migrationsSince(id);
    if (budget.mayRunFunctions === false && migrations.some(({ transform }) => transform)) {
      const message = `Commit ${id + 1} lies before a migration by a function, which runs only for users who may write.`;
      throw new YangError({ tag: 'access-denied', message });
    }
    const tree = await past.after(id, meter);
    budget.records -= tree.size;
    if (budget.isLast) past.release();
    const copying = budget.isLast ? tree.intoDocument() : tree.toDocumentInSlices();
    const document = await paced(copying, meter);
    const result = await paced(convert(this.source.schema, document, migrations), meter);
    if (result.misfits.size > 0) throw new UndoError(id + 1, MISFIT, result.misfits);
    // A root of its own, even if nothing differs: it is the key to where it came from.
    const { slots, annotations } = await paced(reshared(later, result.root), meter);
    const root = new Branch(later.schema, slots, annotations);
    const { rewrites, migrated } = result;
    this.converted.set(root, { id, past, conversion: { rewrites, migrated } });
    return root;
  }
}

/** The stored configuration, going back in time from commit `latest`. */
class Past {
  private tree: StoredTree | undefined;
  private position = 0;

  constructor(
    private readonly source: Source,
    private readonly latest: number,
    private readonly records: () => Iterable<RecordWrite>,
    private readonly due: Migration | undefined,
  ) {}

  async after(id: number, meter?: Meter): Promise<StoredTree> {
    const [upgrade] = upgradesAmong(this.source, id, this.latest);
    let { tree, position } = this;
    if (!tree || position < id || (upgrade && upgrade.id <= position)) {
      tree = upgrade ? new StoredTree() : await paced(StoredTree.inSlices(this.records()), meter);
      position = upgrade?.id ?? this.latest;
    }
    this.tree = undefined;
    for (; position > id; position--) {
      for await (const chunk of chunksOf(this.source, position)) {
        meter?.charge(chunk.length * BYTES_PER_STORED_CHARACTER);
        try {
          for (const edit of editsIn(chunk)) tree.apply(edit);
        } catch (error) {
          throw error instanceof YangError ? new UndoError(position, MISFIT) : error;
        }
      }
    }
    [this.tree, this.position] = [tree, position];
    return tree;
  }

  /** Leaves the tree that `after` gave to its caller. */
  release(): void {
    this.tree = undefined;
  }

  async migrationsSince(id: number): Promise<Migration[]> {
    const { store, functionOf } = this.source;
    const run = await migrationsRun(store);
    const migrations: Migration[] = [];
    for (const commit of upgradesAmong(this.source, id, this.latest)) {
      if (commit.upgrade?.migration === undefined) continue;
      const record = run.find((each) => each.id === commit.upgrade?.migration);
      const transform = record?.hasFunction ? await functionOf?.(record.id) : undefined;
      if (!record) throw new UndoError(commit.id, 'the store lacks the migration that it ran.');
      if (record.hasFunction && !transform) throw new UndoError(commit.id, lackOf(record));
      migrations.push(remainderOf({ ...record, transform }, record.skipped));
    }
    return [...migrations, ...(this.due ? [this.due] : [])];
  }
}

/** Those after commit `after`, up to commit `last`, oldest first. */
function upgradesAmong(source: Source, after: number, last: number): KeptCommit[] {
  return Array.from({ length: last - after }, (_, index) => source.find(after + index + 1)).filter(
    (commit): commit is KeptCommit => commit?.upgrade !== undefined,
  );
}

async function* chunksOf(source: Source, id: number): AsyncGenerator<string, void> {
  const chunks = source.find(id)?.chunks ?? 0;
  for (let index = 0; index < Math.max(chunks, 1); index++) {
    const chunk = await source.store.get(undoKey(id, index));
    if (chunk === undefined) throw new UndoError(id, 'what it replaced is not kept.');
    yield chunk;
    await nextTurn();
  }
}
