import type { Branch } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import { MisfitList } from '../records/misfit-error.js';
import { listKeyOf, withoutKeys } from '../records/record-key.js';
import { parseRecord } from '../records/record-value.js';
import { carriedPath } from './carry-paths.js';
import { conform } from './conform.js';
import type { Document } from './document.js';
import { nodeAt } from './landmarks.js';
import { migrate, type Migrated, type Migration } from './migration.js';
import type { Step } from './steps.js';
import type { Records } from './stored-tree.js';

export interface Converted {
  /** Of no use if there are misfits. Its constraints are not checked. */
  readonly root: Branch;
  readonly misfits: MisfitList;
  readonly rewrites: readonly string[];
  /** Of the last migration. */
  readonly migrated?: Omit<Migrated, 'document'>;
}

/** About what one step of a conversion takes. The heap is measured too, so it need not be exact. */
export const BYTES_PER_STEP = 96;

/** Takes a stored configuration through migrations and under the loaded modules, and uses it up. */
export function* convert(
  schema: Schema,
  document: Document,
  migrations: readonly Migration[],
): Work<Converted> {
  let migrated: Converted['migrated'];
  try {
    for (const each of migrations)
      ({ document, ...migrated } = yield* migrate(document, each, schema));
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    const misfits = MisfitList.ofMigration(error.message);
    return { ...(yield* conform(schema, {}, [])), misfits };
  }
  const steps = migrations.flatMap((migration) => migration.steps);
  // What a function gives may hold one list in two places, or be kept for its next call.
  const isOurs = !migrations.some(({ transform }) => transform);
  return { ...(yield* conform(schema, document, steps, isOurs)), migrated };
}

/** A sentence for each list whose keys or order change. A record starts with its keys, in order. */
export function changedLists(schema: Schema, records: Records, steps: readonly Step[]): string[] {
  const examples = new Map<string, readonly [string, string]>();
  for (const each of records) {
    const [key] = each;
    if (listKeyOf(key) !== undefined) examples.set(withoutKeys(key.slice(key.indexOf('/'))), each);
  }
  return [...examples].flatMap(([stored, [key, record]]) => {
    const path = carriedPath(stored, steps);
    const node = nodeAt(schema, stored, steps);
    if (node?.kind !== 'list' && node?.kind !== 'leaf-list') return [];
    const { json, rank } = parseRecord(record);
    const changes = [];
    if (node.orderedByUser !== (rank !== undefined)) {
      const order = node.orderedByUser ? 'by the user now' : 'by the system now: its order is lost';
      changes.push(`${path} is ordered ${order}.`);
    }
    const count = key.slice(key.lastIndexOf('=')).split(',').length;
    const was = Object.keys(json as object)
      .filter((name) => name[0] !== '@')
      .slice(0, count)
      .join(' ');
    const is = node.kind === 'list' ? node.keys.map(({ name }) => name).join(' ') : was;
    if (is !== was) changes.push(`${path} has the key "${is}" in place of "${was}".`);
    return changes;
  });
}
