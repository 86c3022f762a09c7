import { SetupError } from '../setup-error.js';
import type { Store } from './store.js';

/** The layout that docs/running/storage.md describes. A change to it needs a new number and a migration. */
export const FORMAT_VERSION = '1';
export const FORMAT_KEY = 'format';

export async function checkFormat(store: Store, where: string): Promise<void> {
  const version = await store.get(FORMAT_KEY);
  if (version === FORMAT_VERSION) return;
  throw new SetupError(
    version === undefined
      ? `${where} is not a yangway store: it has no format version. It was left as it is.`
      : `${where} has format ${version}, and this yangway reads format ${FORMAT_VERSION}. ` +
          'Run the newer yangway that wrote it.',
  );
}
