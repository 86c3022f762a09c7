// A migration runs once, and on data of the form that it was written for. Where the store cannot
// tell whether that is so, the start is refused: to run it and to skip it can both spoil data.
import { SetupError } from '../setup-error.js';
import { isPartOf, type Migration, type MigrationRecord } from './migration.js';
import { digestOf, type ModuleRecord } from './module-record.js';

export class DoubtfulMigration extends SetupError {}

interface Modules {
  readonly recorded?: ModuleRecord;
  readonly loaded: ModuleRecord;
}

export const whenOf = ({ commit }: MigrationRecord): string =>
  commit ? `ran in commit ${commit}` : 'is as old as the store';

/** What a later start needs to know the migration, and the modules before it, again. */
export function tracesOf({ transform }: Migration, { recorded, loaded }: Modules) {
  const transitions = Object.entries(loaded.modules).flatMap(([module, { revision, digest }]) => {
    const from = recorded?.modules[module]?.digest;
    return from === digest ? [] : { module, from, revision };
  });
  return {
    modules: digestOf(JSON.stringify(loaded)),
    transitions,
    functionDigest: transform && digestOf(String(transform)),
  };
}

/** For a migration of which some part is due. */
export function refuseEdited(
  { name, label }: Migration,
  { modules, functionDigest }: ReturnType<typeof tracesOf>,
  skipped: number,
  run: readonly MigrationRecord[],
): void {
  const namesakes = run.filter((each) => each.label === label);
  const edited = namesakes.findLast((each) => each.name === name && each.modules === modules);
  if (edited?.commit && (edited.hasFunction || skipped < edited.steps.length)) {
    throw new DoubtfulMigration(
      `The migration ${name} ${whenOf(edited)}. It has changed since, and the modules ` +
        'have not. Leave it out, or give it a new label to run it on the migrated configuration.',
    );
  }
  const repeated = namesakes.findLast(
    (each) => each.hasFunction && (each.name === name || each.functionDigest === functionDigest),
  );
  if (repeated && functionDigest) {
    throw new DoubtfulMigration(
      `The migration ${repeated.name} ${whenOf(repeated)}, and ${name} may be the same function, ` +
        'edited. Leave it out, or give it a new label to run it on the migrated configuration.',
    );
  }
}

/** What has run is skipped, which is wrong if an older configuration has come back meanwhile. */
export function refuseAfterGoingBack(
  migration: Migration,
  { recorded, loaded }: Modules,
  run: readonly MigrationRecord[],
): void {
  for (const record of run.filter((each) => isPartOf(each, migration))) {
    const repeated = record.transitions?.find(({ module, from, revision = '' }) => {
      const isEarlier = ({ modules: { [module]: held } }: ModuleRecord) =>
        held !== undefined && (held.digest === from || (held.revision ?? revision) < revision);
      return recorded && isEarlier(recorded) && loaded.modules[module] && !isEarlier(loaded);
    });
    if (!repeated) continue;
    throw new DoubtfulMigration(
      `The migration ${record.name} ${whenOf(record)}, but the store has since gone back to an ` +
        `earlier form of the module ${repeated.module}. If the configuration went back too, give ` +
        'the migration a new label, so that it runs again. If not, leave it out for this start.',
    );
  }
}
