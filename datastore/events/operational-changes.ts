import type { DataSchema } from '../../yang/schema/schema.js';
import type { AccessControl } from '../access/access-control.js';
import type { DatastoreChange } from '../commit/commit.js';
import { demandBelow, type Selector } from '../filters/filter.js';
import { lineOf, SilentStateWatch, type WatchOptions } from './silent-state.js';

/** Calls `changed` whenever a selection of state and configuration may have changed for a user. */
export class OperationalChanges {
  private readonly watch: SilentStateWatch;

  constructor(private readonly options: WatchOptions & { readonly access: AccessControl }) {
    this.watch = new SilentStateWatch(options);
  }

  committed({ datastore, before, after }: DatastoreChange): void {
    if (datastore !== 'running') return;
    const { state, access, session, demand, changed } = this.options;
    const tops = demand.map(({ node }) => node);
    // To ask a source again would report its counters, though the commit was about something else.
    const hasSources = tops.some(
      (node) => 'dataChildren' in node && (state.hasSourceAt(node) || state.hasSourcesBelow(node)),
    );
    const isTouched = tops.some((node) => before.get(node) !== after.get(node));
    const hasNewRights = access.rightsOf(session, before) !== access.rightsOf(session, after);
    if (isTouched || hasNewRights || !hasSources) changed();
  }

  stateChanged(node: DataSchema): void {
    if (reaches(this.options.demand, lineOf(node))) this.options.changed();
  }

  stop(): void {
    this.watch.stop();
  }
}

/** Whether a filter can select or look at the last node of the line. */
function reaches(demand: readonly Selector[] | undefined, line: readonly DataSchema[]): boolean {
  const [node, ...rest] = line;
  if (!node || !demand) return true;
  const selectors = demand.filter((selector) => selector.node === node);
  return selectors.length > 0 && reaches(demandBelow(selectors), rest);
}
