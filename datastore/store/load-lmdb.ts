import { createRequire } from 'node:module';
import type * as Lmdb from 'lmdb';
import { messageOf } from '../../yang/error.js';
import { checkVersion } from '../minimum-versions.js';
import { SetupError } from '../setup-error.js';

/** On first use, so that a machine whose C library is too old for it can still use etcd. */
export function loadLmdb(): typeof Lmdb {
  try {
    return createRequire(import.meta.url)('lmdb') as typeof Lmdb;
  } catch (error) {
    const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
    checkVersion('glibc', header.glibcVersionRuntime ?? '', "This machine's C library");
    const [reason] = messageOf(error).split('\n');
    throw new SetupError(
      `The store's native code cannot be loaded: ${reason}. Install yangway again on this machine.`,
    );
  }
}
