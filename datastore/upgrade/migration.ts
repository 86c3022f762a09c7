import { isDeepStrictEqual } from 'node:util';
import { messageOf, YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import type { RecordWrite, Store } from '../store/store.js';
import { applyStep } from './apply-step.js';
import { carryRules } from './carry-paths.js';
import { type Document, formatNames, isObject } from './document.js';
import { type Landmark, landmarksOf } from './landmarks.js';
import type { Step } from './steps.js';

/** Gets a whole configuration as RFC 7951 JSON, and changes it or returns another. */
export type MigrationFunction = (configuration: Document) => unknown;

export interface Migration {
  /** A digest of what it does, by which the store knows that it has run. */
  readonly id: string;
  readonly name: string;
  /** Makes it another migration than one that has the same steps. */
  readonly label?: string;
  readonly steps: readonly Step[];
  /** For each step that was not skipped, once it has run. */
  readonly landmarks?: readonly (readonly Landmark[])[];
  /** Runs after the steps. */
  readonly transform?: MigrationFunction;
}

export interface MigrationOptions {
  readonly migration?: Migration;
  /** The function of a migration that has run. A store never holds code: others may write to it. */
  readonly functionOf?: (id: string) => Promise<MigrationFunction | undefined>;
}

/** What the store keeps of a migration that has run. */
export interface MigrationRecord extends Omit<Migration, 'transform'> {
  /** 0 if the store was new, and had nothing to migrate. */
  readonly commit: number;
  /** A digest of the modules that it led to. */
  readonly modules: string;
  /** How many of its first steps had run before. */
  readonly skipped: number;
  readonly hasFunction: boolean;
}

export const MIGRATIONS = 'migration/';

export const migrationWrite = (record: MigrationRecord): RecordWrite => [
  MIGRATIONS + record.id,
  JSON.stringify(record),
];

export async function migrationsRun(store: Store): Promise<MigrationRecord[]> {
  const records: MigrationRecord[] = [];
  await store.scan(MIGRATIONS, (_, value) => records.push(JSON.parse(value) as MigrationRecord));
  return records.sort((a, b) => a.commit - b.commit);
}

/**
 * How many of its steps have run, or undefined if all of it has. A file may grow with each release:
 * the steps that it began with are not run again.
 */
export function stepsRunOf(migration: Migration, run: readonly MigrationRecord[]) {
  if (run.some(({ id }) => id === migration.id)) return undefined;
  const steps = JSON.parse(JSON.stringify(migration.steps)) as unknown[];
  const beginnings = run.filter(
    (each) =>
      each.label === migration.label &&
      isDeepStrictEqual(each.steps, steps.slice(0, each.steps.length)),
  );
  return Math.max(0, ...beginnings.map((each) => each.steps.length));
}

/** What is still to be run of it. */
export function duePartOf(migration: Migration | undefined, run: readonly MigrationRecord[]) {
  const skipped = migration && stepsRunOf(migration, run);
  return migration && skipped !== undefined ? remainderOf(migration, skipped) : undefined;
}

/** Without the steps that have run. */
export const remainderOf = (migration: Migration, skipped: number): Migration => ({
  ...migration,
  steps: migration.steps.slice(skipped),
});

export interface Migrated {
  readonly document: Document;
  /** For each step, in how many places it applied. */
  readonly counts: readonly number[];
  readonly ruleChanges: readonly string[];
}

export function describeStep(step: Step): string {
  const subject = `${step.kind} ${formatNames(step.path)}`;
  return step.kind === 'move' ? `${subject} to ${formatNames(step.to)}` : subject;
}

/** Takes the document over. Throws a YangError, whose message names the step. */
export function* migrate(document: Document, migration: Migration, schema: Schema): Work<Migrated> {
  const { steps, transform, landmarks = landmarksOf(steps, schema) } = migration;
  const ruleChanges: string[] = [];
  const counts: number[] = [];
  for (const [index, step] of steps.entries()) {
    try {
      ruleChanges.push(...carryRules(document, step));
      counts.push(yield* applyStep(step, document, landmarks[index] ?? []));
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      throw failure(`The migration cannot ${describeStep(step)}: ${error.message}`);
    }
  }
  return { document: transform ? transformed(document, transform) : document, counts, ruleChanges };
}

function transformed(document: Document, transform: MigrationFunction): Document {
  let result: unknown;
  try {
    result = transform(document);
  } catch (error) {
    throw failure(`The migration's function failed: ${messageOf(error)}`);
  }
  if (result === undefined) return document;
  if (result instanceof Promise) {
    result.catch(() => undefined);
    throw failure("The migration's function must not be async.");
  }
  if (isObject(result)) return result;
  throw failure("The migration's function must return the configuration, or nothing.");
}

const failure = (message: string) => new YangError({ tag: 'operation-failed', message });
