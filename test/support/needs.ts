import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export const PROJECT = resolve(import.meta.dirname, '../..');
export const CLI = join(PROJECT, 'dist/agent/cli/main.js');
/** Debian's own interpreter: the only one that sees Debian's Python packages. */
export const PYTHON = '/usr/bin/python3';

export const sharedPath = (...parts: string[]) => join(PROJECT, '../shared', ...parts);

/** Returns what is missing, or undefined when the need is met. */
export type Need = () => string | undefined;

const succeeds = (command: string, ...args: string[]) => spawnSync(command, args).status === 0;

export const root: Need = () =>
  process.getuid?.() === 0 && succeeds('unshare', '--net', 'true')
    ? undefined
    : 'root, to make network namespaces';

export const shared: Need = () => (existsSync(sharedPath()) ? undefined : 'the folder ../shared');

export const program =
  (name: string, debianPackage = name): Need =>
  () =>
    ['/', '/usr/sbin', ...(process.env.PATH ?? '').split(delimiter)].some((folder) =>
      existsSync(join(folder, name)),
    )
      ? undefined
      : `${name} (Debian package ${debianPackage})`;

export const pythonModule =
  (name: string): Need =>
  () =>
    succeeds(PYTHON, '-c', `import ${name}`)
      ? undefined
      : `Debian package python3-${name.replaceAll('_', '-')}`;

export const unmet = (needs: readonly Need[]) => needs.flatMap((need) => need() ?? []);
