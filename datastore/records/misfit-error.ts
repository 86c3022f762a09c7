import { SetupError } from '../setup-error.js';
import { withoutKeys } from './record-key.js';

const MOST_NAMED = 40;
/** So that one fault in every entry of a list does not hide the others. */
const MOST_OF_A_NODE = 3;

/** Stored configuration that the loaded modules do not allow. */
export class MisfitError extends SetupError {
  /** By what they are in, such as "stored running configuration". */
  constructor(misfits: Readonly<Record<string, MisfitList>>) {
    const lines = Object.entries(misfits).flatMap(([subject, { lines, isOfMigration }]) => [
      isOfMigration
        ? `The migration fails on the ${subject.replace(/,$/, '')}.`
        : `The ${subject} does not fit the loaded modules.`,
      ...lines.map((line) => `  ${line}`),
    ]);
    const isOfMigration = Object.values(misfits).every((each) => each.isOfMigration);
    super([...lines, ...(isOfMigration ? [MEND_MIGRATION] : WAYS_ON)].join('\n'));
  }
}

const MEND_MIGRATION =
  'Nothing was changed. Correct the migration, and try it with "yangway upgrade --dry-run".';

const WAYS_ON = [
  'Nothing was changed. There are three ways on:',
  '  Load the modules that it was stored with (--yang).',
  '  Rename, move, drop, fill or map those nodes with --migrate FILE, which',
  '    "yangway upgrade --dry-run" tries out. A file can be as short as "- drop: /module:a/b".',
  '  Run "yangway export > config.json", edit that file, and "yangway import config.json".',
  '    For startup, give "export" the option --datastore startup.',
];

export class MisfitList {
  size = 0;
  /** A migration has failed, so the data was never tried against the modules. */
  isOfMigration = false;
  private readonly named: string[] = [];
  private readonly namedOfNode = new Map<string, number>();

  static ofMigration(failure: string): MisfitList {
    const misfits = Object.assign(new MisfitList(), { size: 1, isOfMigration: true });
    misfits.named.push(failure);
    return misfits;
  }

  get lines(): string[] {
    const more = this.size - this.named.length;
    return more > 0 ? [...this.named, `and ${more} more`] : this.named;
  }

  add(path: string, reason: string | (() => string)): void {
    this.size++;
    if (this.named.length === MOST_NAMED) return;
    const node = withoutKeys(path);
    const count = this.namedOfNode.get(node) ?? 0;
    if (count === MOST_OF_A_NODE) return;
    this.namedOfNode.set(node, count + 1);
    this.named.push(`${path}: ${typeof reason === 'string' ? reason : reason()}`);
  }
}
