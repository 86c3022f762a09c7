import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { openLmdbStore } from '../../../datastore/store/lmdb-store.js';
import { PROJECT } from '../../support/needs.js';
import { scratchFolder } from '../../support/scratch.js';

it('does not grow for a reader that was killed', async () => {
  const folder = scratchFolder();
  const file = join(folder, 'store.mdb');
  const store = await openLmdbStore(folder);
  onTestFinished(() => store.close());
  const reader = `require('lmdb').open({ path: process.argv[1], readOnly: true }).useReadTransaction();
    process.kill(process.pid, 'SIGKILL');`;
  expect(spawnSync(process.execPath, ['-e', reader, file], { cwd: PROJECT }).signal).toBe(
    'SIGKILL',
  );

  const [writes, bytes] = [100, 20_000];
  for (let n = 0; n < writes; n++) await store.write([['a', String(n).padEnd(bytes)]]);
  expect(statSync(file).size).toBeLessThan((writes * bytes) / 5);
});
