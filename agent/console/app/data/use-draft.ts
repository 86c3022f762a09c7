import type { DataPath } from '../../../../yang/data/path.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { DataView } from '../route.js';
import { useSession } from '../session.js';
import { useStore } from '../store.js';
import { Draft } from './draft.js';
import { isWithin } from './paths.js';

/** Where a component of the data pages stands. */
export interface Place {
  readonly view: DataView;
  readonly path: DataPath;
}

const NO_EDITS = new Draft();

/** The staged edits and their faults, of which state has none. */
export function useDraft({ view, path }: Place) {
  const { staging } = useSession();
  const draft = useStore(staging.draft);
  const all = useStore(staging.faults);
  const faults = view === 'config' ? all : undefined;
  return {
    draft: view === 'config' ? draft : NO_EDITS,
    fault: faults?.get(formatApiPath(path)),
    hasFaultIn: (top: DataPath) => [...(faults?.values() ?? [])].some((f) => isWithin(f.path, top)),
  };
}
