import type { DataPath } from '../../../../yang/data/path.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import { memberName } from '../../../../yang/json/objects.js';
import type { DataSchema } from '../../../../yang/schema/schema.js';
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
  const { staging, status } = useSession();
  const { writable } = status.value;
  const top = path[0] && memberName(path[0].node as DataSchema);
  const draft = useStore(staging.draft);
  const all = useStore(staging.faults);
  const faults = view === 'config' ? all : undefined;
  return {
    /** False where the user may write nothing. Finer rules are for the agent to apply. */
    mayEdit: view === 'config' && (writable?.some((name) => name === (top ?? name)) ?? true),
    draft: view === 'config' ? draft : NO_EDITS,
    fault: faults?.get(formatApiPath(path)),
    hasFaultIn: (top: DataPath) => [...(faults?.values() ?? [])].some((f) => isWithin(f.path, top)),
  };
}
