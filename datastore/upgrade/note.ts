import type { Schema } from '../../yang/schema/schema.js';
import { MisfitList } from '../records/misfit-error.js';
import { idleRules } from './idle-rules.js';
import type { Migration } from './migration.js';
import { changedMeanings, changedModules, type ModuleRecord } from './module-record.js';
import { lostProtections } from './protections.js';
import { fits, type Reading, type Readings } from './reading.js';

export const SUBJECTS = [
  'modules',
  'defaults',
  'migration',
  'running',
  'startup',
  'pending commit',
  'history',
  'access rules',
] as const;

/** One thing that opening the store does, or finds: for the log, and for a dry run. */
export interface Note {
  readonly about: (typeof SUBJECTS)[number];
  readonly level: 'info' | 'warn';
  readonly text: string;
}

export const notesOn = (about: Note['about'], level: Note['level'], texts: readonly string[]) =>
  [...new Set(texts)].map((text): Note => ({ about, level, text }));

export function moduleNotes(
  { recorded, loaded }: { recorded?: ModuleRecord; loaded: ModuleRecord },
  due: Migration | undefined,
): Note[] {
  if (!recorded) return [];
  return [
    ...notesOn('modules', 'info', changedModules(recorded, loaded)),
    ...notesOn('defaults', 'warn', changedMeanings(recorded, loaded, due?.steps ?? [])),
    ...notesOn('access rules', 'warn', lostProtections(recorded, loaded, due)),
  ];
}

export function readingNotes(schema: Schema, { stored, saved, pending }: Readings): Note[] {
  const all = [stored, saved, pending].filter((each) => each !== undefined);
  const roots = all.flatMap(({ tree, partial }) => (fits(tree) ? tree.root : (partial ?? [])));
  const rollback = pending && `It is not confirmed, so running goes back to commit ${pending.id}.`;
  return [
    ...notesOn('running', 'warn', stored.rewrites ?? []),
    ...notesOn('startup', 'warn', saved?.rewrites ?? []),
    ...notesOn('pending commit', 'info', rollback ? [rollback] : []),
    ...notesOn('pending commit', 'warn', pending?.rewrites ?? []),
    ...notesOn('access rules', 'warn', [
      ...all.flatMap(({ migrated }) => migrated?.ruleChanges ?? []),
      ...roots.flatMap((root) => idleRules(schema, root)),
    ]),
  ];
}

/** What does not fit, but does not stop the start, since the start would replace it anyway. */
export function passedOver({ stored, pending }: Readings): Note[] {
  const lines = (reading: Reading | undefined, lead: string) =>
    reading?.tree instanceof MisfitList ? reading.tree.lines.map((line) => `${lead} ${line}`) : [];
  const lost = `What was not ${pending ? 'confirmed' : 'saved'} goes, and does not fit:`;
  return [
    ...notesOn('running', 'warn', lines(stored, lost)),
    ...notesOn('pending commit', 'warn', lines(pending, 'Startup is loaded, for this misfit:')),
  ];
}
