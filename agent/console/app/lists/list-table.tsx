import { useId, useState } from 'preact/hooks';
import type { PathStep } from '../../../../yang/data/path.js';
import type { RepeatedSchema } from '../../../../yang/data/tree.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { Placement } from '../../../../yang/edit/edit.js';
import type { LeafSchema } from '../../../../yang/schema/schema.js';
import { localName } from '../../../../yang/types/explain.js';
import { textOf } from '../../../../yang/types/value.js';
import { counted } from '../../../views/format.js';
import { PAGE_SIZE } from '../../replies.js';
import { KeyForm } from '../data/key-form.js';
import { targetOf } from '../data/paths.js';
import { isInView } from '../data/use-branch.js';
import { type Place, useDraft } from '../data/use-draft.js';
import { fieldText } from '../data/values.js';
import { dataLink } from '../route.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Notice } from '../widgets/notice.js';
import { Length, Pager } from '../widgets/pager.js';
import { keysText } from '../widgets/path-text.js';
import { SortHeader } from '../widgets/sort-header.js';
import { StateBadge } from '../widgets/state-badge.js';
import { ListControls } from './list-controls.js';
import { type ListQuery, operandOf, WHOLE_LIST, whereOf } from './list-query.js';
import { EMPTY_PAGE, LONGEST_SCANNED_STATE, readPage } from './read-page.js';
import {
  cellOf,
  type Column,
  columnsFor,
  isStatus,
  leavesOf,
  MOST_CANDIDATES,
  type Row,
  rowsOf,
} from './rows.js';
import { TroubleChips } from './trouble-chips.js';

const TONES = { new: 'good', changed: 'warn', deleted: 'bad' };

/** A list or leaf-list. The agent searches and sorts it: only one page is ever read. */
export function ListTable({ mayBeStored, ...place }: Place & { mayBeStored: boolean }) {
  const { view, path } = place;
  const session = useSession();
  const { draft, fault, hasFaultIn, mayEdit } = useDraft(place);
  const [query, ask] = useListQuery(dataLink(view, path));
  const [form, setForm] = useState<'Add' | 'Find'>();
  const id = useId();
  const node = targetOf(path) as RepeatedSchema;
  const { sort, filters } = query;

  const leaves = node.kind === 'list' ? leavesOf(node, isInView(view)) : [];
  const askedFor = [sort?.by, ...filters.map(({ operand }) => operand.path)];
  const isAskedFor = (column: Column) => askedFor.includes(operandOf(column).path);
  const candidates = leaves.filter((column, at) => at < MOST_CANDIDATES || isAskedFor(column));
  const operandsOf = (columns: readonly Column[]) =>
    node.kind === 'list' ? columns.map(operandOf) : [{ path: '.', title: node.name, node }];
  const where = whereOf(query, operandsOf(candidates));
  const { value, error, isLoading } = useLoad(
    JSON.stringify([where, sort, query.offset, mayBeStored]),
    async (signal) =>
      mayBeStored ? readPage(session, place, query, operandsOf(candidates), signal) : EMPTY_PAGE,
  );

  // What an earlier search has found would be taken for the result of one that has failed.
  const entries = error && where ? [] : (value?.entries ?? []);
  const all = rowsOf(path, entries, draft, sort !== undefined);
  // An import can stage more new entries than a page can show.
  const hidden = new Set(all.filter(({ status }) => status === 'new').slice(PAGE_SIZE));
  const rows = all.filter((row) => !hidden.has(row));
  const columns = node.kind === 'list' ? columnsFor(node, candidates, rows, isAskedFor) : [];
  const status = leaves.find((column) => isStatus(column.at(-1) as LeafSchema));
  const isPaged = value && (value.more || value.offset > 0);
  const hasKeys = node.kind === 'list' && node.keys.length > 0;
  const defaults = node.kind === 'leaf-list' ? node.defaults.map(textOf).join(', ') : '';
  const opener = (verb: 'Add' | 'Find') => (
    <button aria-label={`${verb} ${node.name}`} onClick={() => setForm(verb)}>
      {verb}
    </button>
  );

  return (
    <section class="list" aria-labelledby={id} aria-busy={isLoading}>
      <div class="bar">
        <h3 id={id}>{node.name}</h3>
        {value && <Length {...value} />}
        <small class="muted grow clip" title={node.description}>
          {!value && !error && 'Reading… '}
          {value?.total === 0 && rows.length === 0 && defaults && `By default ${defaults}. `}
          {node.description}
        </small>
        {value?.request && <CopyCurl request={value.request} />}
        {isPaged && hasKeys && opener('Find')}
        {mayEdit && opener('Add')}
      </div>
      {((value?.total ?? 0) > 1 || where) && operandsOf(leaves).length > 0 && (
        <ListControls name={node.name} operands={operandsOf(leaves)} query={query} onChange={ask}>
          {status && filters.length === 0 && (value?.total ?? 0) <= LONGEST_SCANNED_STATE && (
            <TroubleChips
              {...place}
              status={operandOf(status)}
              onChoose={(filter) => ask({ filters: [filter] })}
            />
          )}
        </ListControls>
      )}
      <Notice tone="bad">{error ?? fault?.message}</Notice>
      {form && <KeyForm key={form} {...place} verb={form} onClose={() => setForm(undefined)} />}
      <Notice tone="idle">
        {hidden.size > 0 && `The Changes page has ${counted(hidden.size, 'more new row')}.`}
      </Notice>
      <Notice tone="idle">
        {value?.searched &&
          `In a list this long, the search covers only ${value.searched.map(({ title }) => title).join(', ')}. A filter can test any leaf.`}
      </Notice>
      {where && value?.matches === 0 && <p class="empty">Nothing matches.</p>}
      {rows.length > 0 && (
        <div class="scroll">
          <table class="records" aria-labelledby={id}>
            <thead>
              <tr>
                {operandsOf(columns).map(({ path: by, title }) => (
                  <SortHeader
                    key={by}
                    title={title}
                    name={by}
                    sort={sort}
                    onSort={(next) => ask({ sort: next })}
                  />
                ))}
                <td />
              </tr>
            </thead>
            <tbody>
              {rows.map((row, index) => (
                <tr
                  key={hasKeys || node.config ? formatApiPath(row.path) : index}
                  class={row.status}
                >
                  {node.kind === 'leaf-list' && <td>{fieldText(node, row.entry)}</td>}
                  {columns.map((column, at) => (
                    <Cell key={at} view={view} row={row} column={column} />
                  ))}
                  <td class="actions">
                    {hasFaultIn(row.path) && <span class="badge bad">error</span>}
                    {row.status && <span class={`badge ${TONES[row.status]}`}>{row.status}</span>}
                    {mayEdit && (
                      <RowActions
                        rows={rows}
                        row={row}
                        isInOrder={!where && !sort && hidden.size === 0}
                      />
                    )}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {value && (
        <Pager
          {...value}
          count={value.entries.length}
          of={value.matches}
          onMove={(offset) => ask({ offset })}
        />
      )}
    </section>
  );
}

/** Any change but a move goes back to the first page. */
function useListQuery(link: string) {
  const { listQueries } = useSession();
  const latest = () => listQueries.get(link) ?? WHOLE_LIST;
  const [query, setQuery] = useState(latest);
  const ask = (change: Partial<ListQuery>) => {
    listQueries.set(link, { ...latest(), offset: 0, ...change });
    setQuery(latest());
  };
  return [query, ask] as const;
}

function Cell({ view, row, column }: Pick<Place, 'view'> & { row: Row; column: Column }) {
  const leaf = column.at(-1) as LeafSchema;
  const value = cellOf(row, column);
  const text = fieldText(leaf, value);
  const isDefault = value !== undefined && value === leaf.default;
  return (
    <td
      class={isDefault ? 'clip muted' : 'clip'}
      title={isDefault ? `${text}, the default` : text}
      data-label={leaf.name}
    >
      {leaf.isKey ? (
        <a href={dataLink(view, row.path)}>{text || '""'}</a>
      ) : text && isStatus(leaf) ? (
        <StateBadge state={localName(text)} />
      ) : (
        text || null
      )}
    </td>
  );
}

/** `isInOrder`: the rows beside this one are its neighbours in the list. */
function RowActions({
  rows,
  row,
  isInOrder,
}: {
  rows: readonly Row[];
  row: Row;
  isInOrder: boolean;
}) {
  const { staging } = useSession();
  const { path } = row;
  const draft = staging.draft.value;
  const action = (label: string, next: () => typeof draft, symbol = label, disabled = false) => (
    <button
      class="quiet"
      title={label}
      aria-label={`${label}: ${keysText(path.at(-1) as PathStep)}`}
      disabled={disabled}
      onClick={() => staging.change(path, next)}
    >
      {symbol}
    </button>
  );
  const removal = row.status === 'deleted' && draft.find('remove', path);
  if (removal) return action('Restore', () => draft.undo(removal));

  const remaining = rows.filter(({ status }) => status !== 'deleted');
  const beside = (where: 'before' | 'after', step: number) => {
    const point = remaining[remaining.indexOf(row) + step]?.path.at(-1)?.keys;
    return point && { where, point };
  };
  const mover = (label: string, symbol: string, placement?: Placement) =>
    action(label, () => (placement ? draft.move(path, placement) : draft), symbol, !placement);
  return (
    <>
      {isInOrder && (targetOf(path) as RepeatedSchema).orderedByUser && (
        <>
          {mover('Move to the start', '⤒', { where: 'first' })}
          {mover('Move up', '↑', beside('before', -1))}
          {mover('Move down', '↓', beside('after', 1))}
          {mover('Move to the end', '⤓', { where: 'last' })}
        </>
      )}
      {action('Delete', () => draft.remove(path))}
    </>
  );
}
