import { isDeepStrictEqual } from 'node:util';
import type { History } from '../history/history.js';
import type { DueMigration } from './due-migration.js';
import {
  describeStep,
  lackOf,
  type Migration,
  type MigrationOptions,
  type MigrationRecord,
} from './migration.js';
import { type Note, notesOn } from './note.js';
import type { Readings } from './reading.js';
import { whenOf } from './run-once.js';
import type { Step } from './steps.js';

const tell = (text: string, level: Note['level'] = 'info') => notesOn('migration', level, [text]);
const warn = (text: string) => tell(text, 'warn');
const places = (count: number) => `${count} ${count === 1 ? 'place' : 'places'}`;
const asStored = (step: Step): unknown => JSON.parse(JSON.stringify(step));

export function migrationNotes(
  given: Migration | undefined,
  due: DueMigration | undefined,
  run: readonly MigrationRecord[],
  readings: Readings,
): Note[] {
  if (!given) return [];
  const record = due ? undefined : run.find(({ id }) => id === given.id);
  if (record)
    return tell(`${given.name} ${whenOf(record)}, and runs again only under a new label.`);
  if (!due?.remainder) return tell(`The store is new, so ${given.name} has nothing to do.`);
  return [
    ...(given.strayExports ?? []).flatMap((name) =>
      warn(`${given.name} exports "${name}", which is not used. Only "steps" and "label" are.`),
    ),
    ...stepNotes(given, due.record.skipped, run, readings),
    ...functionNotes(given, readings),
  ];
}

function stepNotes(
  { steps, label }: Migration,
  skipped: number,
  run: readonly MigrationRecord[],
  { stored, saved, pending }: Readings,
): Note[] {
  if (![stored, saved, pending].some((each) => each?.migrated)) return [];
  return steps.flatMap((step, index) => {
    const subject = `Step ${index + 1}, ${describeStep(step)},`;
    if (index < skipped) return tell(`${subject} has run before.`);
    const [inRunning = 0, inStartup = 0, inConfirmed = 0] = [stored, saved, pending].map(
      (each) => each?.migrated?.counts[index - skipped],
    );
    const count = Math.max(inRunning, inStartup, inConfirmed);
    const question = step.kind === 'map' ? 'Are its path and its values' : 'Is its path';
    if (count === 0) return warn(`${subject} matches nothing. ${question} right?`);
    const applies = `${subject} applies in ${places(count)}`;
    const earlier = run.findLast(
      (each) =>
        each.label === label && each.steps.some((was) => isDeepStrictEqual(was, asStored(step))),
    );
    if (earlier)
      return warn(`${applies}, though it is in ${earlier.name}, which ${whenOf(earlier)}.`);
    return inConfirmed > Math.max(inRunning, inStartup)
      ? warn(
          `${applies} in the configuration of commit ${pending?.id}, to which running goes back.`,
        )
      : tell(`${applies}.`);
  });
}

function functionNotes({ name }: Migration, { stored, saved, pending }: Readings): Note[] {
  const effects = [stored, saved, pending].flatMap((each) => each?.migrated?.effect ?? []);
  if (effects.length === 0) return [];
  const subject = `The function of ${name}`;
  if (!effects.some(({ hasChanged }) => hasChanged)) {
    return warn(`${subject} changes nothing. Are its names right, and is it done when it returns?`);
  }
  const losses = effects
    .flatMap((effect) => effect.losses)
    .map(([path, count]) => `${subject} takes away ${path} in ${places(count)}.`);
  return [...tell(`${subject} runs.`), ...notesOn('migration', 'warn', losses)];
}

/** The migrations whose function a rollback to a kept commit may run. */
export const functionsNeeded = ([oldest]: History['commits'], run: readonly MigrationRecord[]) =>
  run.filter(({ hasFunction, commit }) => hasFunction && commit > (oldest?.id ?? 0));

export const outOfReach = (record: MigrationRecord): string =>
  `No rollback reaches the commits before commit ${record.commit}: ${lackOf(record)}`;

export async function lackingFunctionNotes(
  { commits }: History,
  run: readonly MigrationRecord[],
  { migration, functionOf }: MigrationOptions,
): Promise<Note[]> {
  const texts = [];
  for (const record of functionsNeeded(commits, run)) {
    if (record.id !== migration?.id && !(await functionOf?.(record.id)))
      texts.push(outOfReach(record));
  }
  return notesOn('history', 'warn', texts);
}
