import { SetupError } from '../../datastore/setup-error.js';
import { diskFaultOf } from '../../datastore/store/disk-fault.js';
import type { Store } from '../../datastore/store/store.js';
import { messageOf } from '../../yang/error.js';
import { writeSecretFile } from '../../datastore/store/secret-file.js';

/**
 * Writes a file that an upgrade must not be stored without. On a disk that takes no writes, it
 * waits in memory with the upgrade itself, and the result is false.
 */
export function keepFile(file: string, pieces: Iterable<string>, store: Store): boolean {
  const write = () => writeSecretFile(file, pieces);
  try {
    write();
    return true;
  } catch (error) {
    const fault = diskFaultOf(error);
    if (fault === undefined || !store.precedeWrites) {
      throw new SetupError(
        `The upgrade needs to write ${file}: ${fault ?? messageOf(error)}. Nothing has been ` +
          'changed. See that the state directory has room and can be written, and start again.',
        { cause: error },
      );
    }
    store.precedeWrites(write);
    return false;
  }
}
