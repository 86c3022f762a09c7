// RFC 8641 3.10: an on-change subscription either fires or is refused.
import type { Branch } from '../../yang/data/tree.js';
import { diff } from '../../yang/edit/diff.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';
import { fixedPlan, type Selector } from '../filters/filter.js';
import { inSlices } from '../pacing/slices.js';
import type { Reader } from '../read/reader.js';
import type { StateSources } from '../read/state-sources.js';
import type { Session } from '../session.js';
import { isCounter } from './counters.js';
import { unlessUnreadable } from './feed.js';

const SHORTEST_PAUSE_MS = 2000;
/** The pause is at least this many times as long as the last look took. */
const PAUSE_FACTOR = 20;

export const lineOf = (node: BranchSchema | DataSchema): DataSchema[] =>
  'slot' in node ? [...lineOf(node.dataParent), node] : [];

/** The part of a filter's demand that lies on the way to the last node of the line, or in it. */
export function demandAlong(
  demand: readonly Selector[] | undefined,
  [node, ...rest]: readonly DataSchema[],
): readonly Selector[] | undefined {
  if (!node) return demand;
  return (demand ?? [{ node }]).flatMap(({ node: selected, entry, children, reads = [] }) => {
    if (selected !== node) return [];
    const below = demandAlong(children && [...children, ...reads], rest);
    return rest.length > 0 && below?.length === 0 ? [] : [{ node, entry, children: below }];
  });
}

export interface WatchOptions {
  readonly reader: Reader;
  readonly state: StateSources;
  readonly session: Session;
  readonly demand: readonly Selector[];
  readonly changed: () => void;
  readonly failed: (error: unknown) => void;
}

/** Looks now and then at the selected sources that do not tell of their own changes. */
export class SilentStateWatch {
  private timer: NodeJS.Timeout | undefined;
  private isStopped = false;
  private last: Branch | undefined;

  constructor(private readonly options: WatchOptions) {
    this.run();
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  private run(): void {
    const start = performance.now();
    this.look().then(() => {
      const pause = Math.max(SHORTEST_PAUSE_MS, PAUSE_FACTOR * (performance.now() - start));
      if (!this.isStopped) this.timer = setTimeout(() => this.run(), pause).unref();
    }, this.options.failed);
  }

  private async look(): Promise<void> {
    const { reader, state, session, demand, changed } = this.options;
    const wanted = state.silentNodes.flatMap((node) => demandAlong(demand, lineOf(node)) ?? []);
    const request = { datastore: 'operational' } as const;
    const reading = await unlessUnreadable(reader.take(session, request, fixedPlan(wanted)));
    if (!reading) return;
    const { last } = this;
    this.last = await inSlices(reading.rights.viewInSlices(reading.tree));
    if (last && !this.isStopped && differsBeyondCounters(last, this.last)) changed();
  }
}

function differsBeyondCounters(before: Branch, after: Branch): boolean {
  for (const { kind, path } of diff(before, after)) {
    if (kind !== 'update' || !isCounter(path.at(-1)?.node as DataSchema)) return true;
  }
  return false;
}
