// npm runs this before it packs or links the package, also for an install from git.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import process from 'node:process';

const { env } = process;
const here = realpathSync('.');
const installed = join(
  env.npm_config_global_prefix ?? '',
  process.platform === 'win32' ? '' : 'lib',
  'node_modules/yangway',
);

const isClone = basename(here).startsWith('git-clone');

// npm starts a second npm to fetch a clone's dependencies, and then runs this script again itself.
if (isClone && env._PACOTE_NO_PREPARE_ && !isAbsolute(env.npm_package_resolved ?? ''))
  process.exit(0);

// The second npm inherits --global. It then fetches nothing, and puts a link to the temporary clone
// where the package is about to be unpacked. Because package.json bundles a dependency, the first
// npm unpacks the package before all else, and so has written nothing there yet. The bundle makes
// npm forget that ssh2's cpu-features is optional, so package.json says that too.
if (isClone && existsSync(installed) && realpathSync(installed) === here) {
  unlinkSync(installed);
  mkdirSync(installed);
}

/** @param {string} command */
function run(command) {
  const { status } = spawnSync(`${command} --global=false --location=project`, {
    shell: true,
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync('node_modules/typescript'))
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
run('npm run build');
