import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, realpathSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from './needs.js';

/** The files that a clone would have, as they are now. Building there disturbs no other test. */
export function copyProject(to: string): void {
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const file of execFileSync('git', listing, { cwd: PROJECT, encoding: 'utf8' }).split('\0')) {
    if (file && existsSync(join(PROJECT, file))) cpSync(join(PROJECT, file), join(to, file));
  }
}

/** Lends the copy our dependencies. An old lock file keeps `npm start` from installing over them. */
export function lendDependencies(copy: string): void {
  utimesSync(join(copy, 'package-lock.json'), 0, 0);
  symlinkSync(realpathSync(join(PROJECT, 'node_modules')), join(copy, 'node_modules'));
}
