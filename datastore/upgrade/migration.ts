import { extname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { describeValue, isOpaque } from '../../yang/arguments/describe.js';
import { messageOf, YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import type { RecordWrite, Store } from '../store/store.js';
import { applyStep } from './apply-step.js';
import { RuleCarrier } from './carry-paths.js';
import { censusOf, lossesBetween } from './census.js';
import {
  type Document,
  formatNames,
  isObject,
  memberFor,
  type NodeName,
  startsWith,
} from './document.js';
import { type Landmark, landmarksOf } from './landmarks.js';
import { respelt } from './spelling.js';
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
  /** What its file exports in vain. */
  readonly strayExports?: readonly string[];
}

export interface MigrationOptions {
  readonly migration?: Migration;
  /** The function of a migration that has run. A store never holds code: others may write to it. */
  readonly functionOf?: (id: string) => Promise<MigrationFunction | undefined>;
}

/** What the store keeps of a migration that has run. */
export interface MigrationRecord extends Omit<Migration, 'transform' | 'strayExports'> {
  /** 0 if the store was new, and had nothing to migrate. */
  readonly commit: number;
  /** A digest of the modules that it led to. */
  readonly modules: string;
  /** How many of its first steps had run before. */
  readonly skipped: number;
  readonly hasFunction: boolean;
  readonly functionDigest?: string;
  /** The modules that changed with it: each one's digest before, and its revision after. */
  readonly transitions?: readonly { module: string; from?: string; revision?: string }[];
}

/** Of the file in the state directory that keeps a migration's function. */
export const copyNameOf = (id: string, extension: string): string =>
  `migration-${encodeURIComponent(id)}${extension}`;

/** What to say of a function that has run and is not at hand. */
export function lackOf({ id, name }: MigrationRecord): string {
  const extension = extname(name);
  return extension
    ? `the state directory's ${copyNameOf(id, extension)}, the copy of ${name}, is missing or ` +
        `cannot be loaded. Put it back, or start once with --migrate and ${name} as it was.`
    : `the function that was given as ${name} is not given now. Give it again.`;
}

export const MIGRATIONS = 'migration/';

export const migrationWrite = (record: MigrationRecord): RecordWrite => [
  MIGRATIONS + record.id,
  JSON.stringify(record),
];

export async function migrationsRun(store: Pick<Store, 'scan'>): Promise<MigrationRecord[]> {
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
  const beginnings = run.filter((each) => isPartOf(each, migration));
  return Math.max(0, ...beginnings.map((each) => each.steps.length));
}

/** Whether the migration is that one, or begins with its steps. */
export function isPartOf({ id, label, steps }: MigrationRecord, migration: Migration): boolean {
  if (id === migration.id) return true;
  const beginning: unknown = JSON.parse(JSON.stringify(migration.steps.slice(0, steps.length)));
  return label === migration.label && steps.length > 0 && isDeepStrictEqual(steps, beginning);
}

/** What is still to be run of it. `spellings` are those of the modules that the store records. */
export function duePartOf(
  migration: Migration | undefined,
  run: readonly MigrationRecord[],
  schema: Schema,
  spellings: Parameters<typeof landmarksOf>[2],
) {
  const skipped = migration && stepsRunOf(migration, run);
  if (!migration || skipped === undefined) return undefined;
  const landmarks = landmarksOf(migration.steps.slice(skipped), schema, spellings);
  return remainderOf({ ...migration, landmarks }, skipped);
}

/** Without the steps that have run, and with the values of each `map` also as they are stored. */
export const remainderOf = (migration: Migration, skipped: number): Migration => ({
  ...migration,
  steps: migration.steps.slice(skipped).map((step, index) => {
    if (step.kind !== 'map') return step;
    const stored = (migration.landmarks?.[index]?.at(-1)?.spellings ?? []).flatMap((spelling) =>
      Object.entries(step.values).map(([old, value]) => [respelt(old, spelling), value] as const),
    );
    return { ...step, values: { ...Object.fromEntries(stored), ...step.values } };
  }),
});

export interface Migrated {
  readonly document: Document;
  /** For each step, in how many places it applied. */
  readonly counts: readonly number[];
  readonly ruleChanges: readonly string[];
  /** Of its function. */
  readonly effect?: { hasChanged: boolean; losses: ReturnType<typeof lossesBetween> };
}

export function describeStep(step: Step): string {
  const path = formatNames(step.path);
  if (step.kind !== 'move') return `${step.kind} ${path}`;
  const [from, to] = [step.path, step.to];
  return to.length === from.length && startsWith(to, from.slice(0, -1))
    ? `rename ${path} to ${memberFor(to.at(-1) as NodeName, from.at(-1))}`
    : `move ${path} to ${formatNames(to)}`;
}

/** Takes the document over. Throws a YangError, whose message names the step. */
export function* migrate(document: Document, migration: Migration, schema: Schema): Work<Migrated> {
  const { steps, transform, landmarks = landmarksOf(steps, schema) } = migration;
  const rules = new RuleCarrier();
  const counts: number[] = [];
  for (const [index, step] of steps.entries()) {
    try {
      rules.carry(document, step, steps.slice(index + 1));
      counts.push(yield* applyStep(step, document, landmarks[index] ?? []));
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      throw failure(`The migration cannot ${describeStep(step)}: ${error.message}`);
    }
  }
  const ruleChanges = rules.changes;
  if (!transform) return { document, counts, ruleChanges };
  const before = yield* censusOf(document);
  document = transformed(document, transform);
  const after = yield* censusOf(document);
  const effect = {
    hasChanged: before.digest !== after.digest,
    losses: lossesBetween(before, after),
  };
  return { document, counts, ruleChanges, effect };
}

function transformed(document: Document, transform: MigrationFunction): Document {
  let result: unknown;
  try {
    result = transform(document);
  } catch (error) {
    throw failure(`The migration's function failed: ${messageOf(error)}`);
  }
  if (result instanceof Promise) {
    result.catch(() => undefined);
    throw failure("The migration's function must not be async.");
  }
  if (result === undefined) result = document;
  if (!isObject(result)) {
    throw failure("The migration's function must return the configuration, or nothing.");
  }
  checkPlain(result);
  return result;
}

/** A Promise or a Map would be taken for an empty node, and its data lost. */
function checkPlain(value: unknown, above: object[] = []): void {
  // A circle is refused later, where its path is known.
  if (typeof value !== 'object' || value === null || above.includes(value)) return;
  if (isOpaque(value)) throw failure(`The migration's function left ${describeValue(value)}`);
  above.push(value);
  for (const member of Object.values(value)) checkPlain(member, above);
  above.pop();
}

const failure = (message: string) => new YangError({ tag: 'operation-failed', message });
