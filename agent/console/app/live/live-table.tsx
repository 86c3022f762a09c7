import { useRef, useState } from 'preact/hooks';
import type { BoundTable } from '../../../views/bound-table.js';
import type { View } from '../../../views/view.js';
import { PAGE_SIZE, type TablePage, type TableRow } from '../../replies.js';
import { consoleRequest } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Notice } from '../widgets/notice.js';
import { Length, Pager } from '../widgets/pager.js';
import { SearchBox } from '../widgets/search-box.js';
import { type Sort, SortHeader } from '../widgets/sort-header.js';
import { StateBadge, stateText, toneOfState } from '../widgets/state-badge.js';
import type { Meter } from './traffic.js';

interface Props {
  readonly view: View;
  readonly bound: BoundTable;
  /** At first, only the rows in this state are shown. */
  readonly state?: string;
  readonly onPlot: (meter: Meter) => void;
}

interface Query {
  readonly search?: string;
  readonly state?: string;
  readonly sort?: Sort;
  readonly offset?: number;
}

/** One page, read again and again. A table without entries takes no room. */
export function LiveTable({ view, bound, state: firstState, onPlot }: Props) {
  const { client } = useSession();
  const { columns, table } = bound;
  const { title } = table;
  const [query, setQuery] = useState<Query>({ state: firstState });
  const ask = (change: Query) => setQuery((last) => ({ ...last, offset: 0, ...change }));
  const { search = '', state, sort, offset } = query;
  const direction = sort?.isBackwards ? 'backwards' : undefined;
  const request = consoleRequest('table', {
    title,
    search,
    state,
    'sort-by': sort?.by,
    direction,
    offset,
  });
  const noteChanges = useChangeNotes(view, bound);
  const read = async (signal: AbortSignal) => {
    const page = await client.ask<TablePage>(request, signal);
    noteChanges(page.rows);
    return page;
  };
  const { value, error, isLoading } = useLoad(request.path, read, { poll: true });
  if (!value)
    return error ? (
      <Notice tone="bad">{`${title}: ${error}`}</Notice>
    ) : (
      <p class="empty">Reading…</p>
    );
  if (value.total === 0 && !error) return null;

  const { rows, matches } = value;
  const shown = [...columns.entries()].filter(
    ([at, { title }]) => at === 0 || title === sort?.by || rows.some(({ cells }) => cells[at]),
  );
  // Rows of one list have a page that can filter by any leaf.
  const lists = new Set(rows.map(({ path }) => `#/state${path.replace(/=[^/]*$/, '')}`));
  const [list] = lists.size === 1 ? lists : [];
  const counts = new Map(value.counts);
  if (state && !counts.has(state)) counts.set(state, 0);
  const [received, sent] = columns.filter(({ as }) => as === 'bytes').flatMap(({ from }) => from);
  return (
    <section class="list" aria-label={title} aria-busy={isLoading}>
      <div class="bar">
        <h3>{title}</h3>
        <Length {...value} />
        <span class="grow" />
        {list && (
          <a class="button quiet" href={list}>
            All leaves
          </a>
        )}
        <CopyCurl request={request} />
      </div>
      <div class="bar wrapping controls">
        <SearchBox label={title} value={search} onSearch={(text) => ask({ search: text })} />
        {[...counts].map(([each, count]) => (
          <button
            key={each}
            class={`chip ${toneOfState(each)}`}
            aria-pressed={each === state}
            onClick={() => ask({ state: each === state ? undefined : each })}
          >
            {stateText(each, count)}
          </button>
        ))}
      </div>
      <Notice tone="bad">{error}</Notice>
      <div class="scroll" hidden={matches === 0}>
        <table class="records" aria-label={title}>
          <thead>
            <tr>
              {shown.map(([at, { title }]) => (
                <SortHeader key={at} title={title} sort={sort} onSort={(by) => ask({ sort: by })} />
              ))}
              {sent && <td />}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={`${row.path} ${index}`}>
                {shown.map(([at, column]) => {
                  const text = row.cells[at] ?? '';
                  return (
                    <td key={at} class="clip" title={text} data-label={column.title}>
                      {at === 0 ? (
                        <a href={`#/state${row.path}`}>{text}</a>
                      ) : column === table.state ? (
                        <StateBadge state={text} />
                      ) : (
                        text || null
                      )}
                    </td>
                  );
                })}
                {received && sent && (
                  <td class="actions">
                    <button
                      class="quiet"
                      aria-label={`Plot ${nameOf(bound, row)}`}
                      onClick={() =>
                        onPlot({
                          name: nameOf(bound, row),
                          path: row.path,
                          counters: [received, sent],
                        })
                      }
                    >
                      Plot
                    </button>
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {matches === 0 && <p class="empty">Nothing matches.</p>}
      <Pager
        offset={value.offset}
        count={rows.length}
        of={matches}
        more={value.offset + PAGE_SIZE < matches}
        onMove={(to) => ask({ offset: to })}
      />
    </section>
  );
}

const nameOf = ({ table }: BoundTable, { cells }: TableRow) =>
  cells.slice(0, table.name.length).join(' ');

/** By view: the column whose changes no notification tells of. */
const WATCHED: Partial<Record<string, string>> = {
  arp: 'MAC address',
  interfaces: 'State',
  subscribers: 'State',
  vrrp: 'State',
};

function useChangeNotes({ name }: View, bound: BoundTable) {
  const { timeline } = useSession();
  const states = useRef(new Map<string, string | undefined>());
  const at = bound.columns.findIndex(({ title }) => title === WATCHED[name]);
  return (rows: readonly TableRow[]) => {
    const time = new Date().toISOString();
    const before = states.current;
    states.current = new Map(rows.map(({ path, cells }) => [path, cells[at]]));
    const events = rows.flatMap((row) => {
      const [was, state] = [before.get(row.path), row.cells[at]];
      if (!was || !state || was === state) return [];
      return {
        time,
        source: labelOf(name),
        subject: nameOf(bound, row),
        state,
        detail: `was ${was}`,
      };
    });
    timeline.add(events);
  };
}

/** The short names are those of protocols. */
export const labelOf = (view: string) =>
  view.length <= 4 ? view.toUpperCase() : view.replace(/^./, (first) => first.toUpperCase());
