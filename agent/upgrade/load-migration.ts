import { existsSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Store } from '../../datastore/store/store.js';
import {
  copyNameOf,
  type Migration,
  type MigrationFunction,
  type MigrationOptions,
} from '../../datastore/upgrade/migration.js';
import { digestOf } from '../../datastore/upgrade/module-record.js';
import { type MigrationSteps, parseLabelled } from '../../datastore/upgrade/steps.js';
import { messageOf, YangError } from '../../yang/error.js';
import { readText } from '../../yang/files/read-text.js';
import { keepFile } from './keep-file.js';

/** A file, its steps, or a function. */
export type MigrationSource = string | MigrationSteps | MigrationFunction;

const SCRIPTS = ['.js', '.mjs', '.cjs'];
const OF_COMMONJS = ['module.exports', '__esModule'];
const UNNAMED = 'the option "migrate"';

const isScript = (source: unknown): source is string =>
  typeof source === 'string' && SCRIPTS.includes(extname(source));

const copyOf = (stateDir: string, id: string, extension: string) =>
  join(stateDir, copyNameOf(id, extension));

/** Reads the migration that is given, and finds the functions of those that have run. */
export async function loadMigrations(
  source: MigrationSource | undefined,
  stateDir: string,
): Promise<MigrationOptions> {
  const migration = source === undefined ? undefined : await loadMigration(source);
  const functionOf = async (id: string) => {
    if (id === migration?.id) return migration.transform;
    const copy = SCRIPTS.map((extension) => copyOf(stateDir, id, extension)).find(existsSync);
    const kept = copy === undefined ? undefined : await loadScript(copy).catch(() => undefined);
    return kept?.transform;
  };
  return { migration, functionOf };
}

/** A rollback across the migration needs its function, long after the file has gone. */
export function keepScript(
  source: MigrationSource | undefined,
  id: string,
  stateDir: string,
  store: Store,
): void {
  if (!isScript(source)) return;
  const copy = copyOf(stateDir, id, extname(source));
  if (!existsSync(copy)) keepFile(copy, [readText(source)], store);
}

async function loadMigration(source: MigrationSource): Promise<Migration> {
  if (typeof source === 'function') {
    return {
      id: digestOf(String(source)),
      name: UNNAMED,
      label: source.name,
      steps: [],
      transform: source,
    };
  }
  if (isScript(source)) return loadScript(source);
  const isFile = typeof source === 'string';
  const content = isFile
    ? (await import('./steps-file.js')).readStepsFile(source)
    : parseLabelled(source);
  return {
    id: digestOf(JSON.stringify(content)),
    name: isFile ? basename(source) : UNNAMED,
    ...content,
  };
}

async function loadScript(file: string): Promise<Migration> {
  const id = digestOf(readText(file).replace(/\r\n/g, '\n'));
  const refusal = (message: string) => new YangError({ tag: 'invalid-value', message });
  // The query has a file that was edited loaded anew.
  const loading = import(`${pathToFileURL(resolve(file)).href}?${id}`);
  const {
    default: transform,
    label,
    steps = [],
    ...others
  } = (await loading.catch((error: unknown) => {
    throw refusal(`The migration ${file} cannot be loaded: ${messageOf(error)}`);
  })) as { default?: unknown; label?: unknown; steps?: unknown };
  if (typeof transform !== 'function') {
    throw refusal(`${file} must export, as its default, a function of the configuration.`);
  }
  return {
    id,
    name: basename(file),
    ...parseLabelled({ label, steps }),
    transform: transform as MigrationFunction,
    strayExports: Object.keys(others).filter((name) => !OF_COMMONJS.includes(name)),
  };
}
