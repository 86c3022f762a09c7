import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './scratch.js';

/** A file system of 2 MB that exists only in a mount namespace of the test's own. */
export async function smallDisk() {
  const path = scratchFolder();
  const script = 'mount -t tmpfs -o size=2m,nr_inodes=64 none "$0" && echo && exec cat';
  const holder = spawn('unshare', ['--mount', 'sh', '-c', script, path]);
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, 'data');
  const prefix = ['nsenter', '--mount', '--target', String(holder.pid)];
  /** How the test itself reaches a file on it. */
  const outside = (...names: string[]) => join(`/proc/${holder.pid}/root`, path, ...names);
  const remount = (mode: 'ro' | 'rw') =>
    void execFileSync(prefix[0]!, [...prefix.slice(1), 'mount', '-o', `remount,${mode}`, path]);

  return {
    path,
    prefix,
    outside,
    remount,
    fillBlocks: () =>
      void spawnSync('dd', ['if=/dev/zero', `of=${outside('ballast')}`, 'bs=4096', 'count=1024']),
    fillInodes() {
      try {
        for (let count = 0; count < 64; count++) writeFileSync(outside(`ballast-${count}`), '');
      } catch {
        // There is none left.
      }
    },
    free() {
      remount('rw');
      rmSync(outside('ballast'), { force: true });
      for (let count = 0; count < 64; count++) rmSync(outside(`ballast-${count}`), { force: true });
    },
  };
}
