// A migration runs once, though it stays on the command line.
import type { History } from '../history/history.js';
import type { Storage } from '../records/open-tree.js';
import { SetupError } from '../setup-error.js';
import type { Store } from '../store/store.js';
import { landmarksOf } from './landmarks.js';
import {
  describeStep,
  type Migration,
  type MigrationRecord,
  migrationsRun,
  remainderOf,
  stepsRunOf,
} from './migration.js';
import { digestOf, type ModuleRecord } from './module-record.js';
import { type Note, notesOn } from './note.js';
import type { Reading } from './reading.js';
import { readRecords } from './stored-tree.js';

export interface DueMigration {
  readonly record: MigrationRecord;
  /** Absent for a new store: all that is put into that is meant for the new modules. */
  readonly remainder?: Migration;
}

export async function dueMigration(
  { store, schema }: Storage,
  history: History,
  migration: Migration | undefined,
  { recorded, loaded }: { recorded?: ModuleRecord; loaded: ModuleRecord },
): Promise<DueMigration | undefined> {
  const run = migration ? await migrationsRun(store) : [];
  const skipped = migration && stepsRunOf(migration, run);
  if (!migration || skipped === undefined) return undefined;

  const { id, name, label, steps, transform } = migration;
  const modules = digestOf(JSON.stringify(loaded));
  const edited = run.findLast(
    (each) => each.name === name && each.label === label && each.modules === modules,
  );
  if (edited?.commit && (edited.hasFunction || skipped < edited.steps.length)) {
    throw new SetupError(
      `The migration ${name} ran in commit ${edited.commit}. It has changed since, and the modules ` +
        'have not. Leave it out, or give it a new label to run it on the migrated configuration.',
    );
  }
  const isNew = !history.latest && (await readRecords(store, 'startup')).size === 0;
  const commit = isNew ? 0 : (history.latest?.id ?? 0) + 1;
  const landmarks = landmarksOf(steps.slice(skipped), schema, recorded?.spellings);
  const hasFunction = transform !== undefined;
  return {
    record: { id, name, label, steps, landmarks, commit, modules, skipped, hasFunction },
    remainder: isNew ? undefined : remainderOf(migration, skipped),
  };
}

export async function migrationNotes(
  store: Store,
  given: Migration | undefined,
  due: DueMigration | undefined,
  readings: readonly (Reading | undefined)[],
): Promise<Note[]> {
  if (!given) return [];
  const tell = (text: string, level: Note['level'] = 'info') => notesOn('migration', level, [text]);
  if (!due) {
    const { commit } = (await migrationsRun(store)).find(({ id }) => id === given.id) ?? {};
    const when = commit ? `ran in commit ${commit}` : 'is as old as the store';
    return tell(`${given.name} ${when}, and runs again only under a new label.`);
  }
  if (!due.remainder) return tell(`The store is new, so ${given.name} has nothing to do.`);
  const results = readings.flatMap((reading) => reading?.migrated ?? []);
  if (results.length === 0) return [];
  const steps = given.steps.flatMap((step, index) => {
    const subject = `Step ${index + 1}, ${describeStep(step)},`;
    if (index < due.record.skipped) return tell(`${subject} has run before.`);
    const count = Math.max(...results.map(({ counts }) => counts[index - due.record.skipped] ?? 0));
    if (count === 0) return tell(`${subject} matches nothing. Is its path right?`, 'warn');
    return tell(`${subject} applies in ${count} ${count === 1 ? 'place' : 'places'}.`);
  });
  return [...steps, ...(given.transform ? tell(`The function of ${given.name} runs.`) : [])];
}
