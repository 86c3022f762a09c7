import { useId, useState } from 'preact/hooks';
import type { Entry, RepeatedSchema } from '../../../../yang/data/tree.js';
import type { PathStep } from '../../../../yang/data/path.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { Placement } from '../../../../yang/edit/edit.js';
import type { JsonValue } from '../../../../yang/json/cursor.js';
import { branchFromObject, memberName } from '../../../../yang/json/objects.js';
import type { LeafSchema } from '../../../../yang/schema/schema.js';
import type { Value } from '../../../../yang/types/value.js';
import { readRequest } from '../restconf/requests.js';
import { dataLink } from '../route.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Notice } from '../widgets/notice.js';
import { pageOf, pageQuery, Pager } from '../widgets/pager.js';
import { keysText } from '../widgets/path-text.js';
import { KeyForm } from './key-form.js';
import { targetOf } from './paths.js';
import { candidateColumns, cellOf, type Column, columnsFor, type Row, rowsOf } from './rows.js';
import { isInView } from './use-branch.js';
import { type Place, useDraft } from './use-draft.js';
import { fieldText } from './values.js';

const TONES = { new: 'good', changed: 'warn', deleted: 'bad' };

/** A list or leaf-list. Only one page, and only its columns, are ever read. */
export function ListTable({ mayBeStored, ...place }: Place & { mayBeStored: boolean }) {
  const { view, path } = place;
  const { client, schema } = useSession();
  const { draft, fault, hasFaultIn } = useDraft(place);
  const [offset, setOffset] = useState(0);
  const [form, setForm] = useState<'Add' | 'Find'>();
  const id = useId();
  const node = targetOf(path) as RepeatedSchema;
  const candidates = node.kind === 'list' ? candidateColumns(node, isInView(view)) : [];
  const fields = candidates.map((column) => column.map(memberName).join('/')).join(';');
  const request = readRequest(view, formatApiPath(path), { fields, ...pageQuery(offset) });

  const { value, error, isLoading } = useLoad(`${request.path} ${mayBeStored}`, async (signal) => {
    const entries = mayBeStored ? await client.read<JsonValue[]>(request, signal) : [];
    const decode = (json: JsonValue): Entry =>
      node.kind === 'list' ? branchFromObject(schema, node, json) : (json as Value);
    return { offset, ...pageOf(entries?.map(decode)) };
  });
  const rows = rowsOf(path, value?.entries ?? [], draft);
  const columns = node.kind === 'list' ? columnsFor(node, candidates, rows) : [];
  const isPaged = value && (value.more || value.offset > 0);
  const hasKeys = node.kind === 'list' && node.keys.length > 0;
  const opener = (verb: 'Add' | 'Find') => (
    <button aria-label={`${verb} ${node.name}`} onClick={() => setForm(verb)}>
      {verb}
    </button>
  );

  return (
    <section class="list" aria-labelledby={id} aria-busy={isLoading}>
      <div class="bar">
        <h3 id={id}>{node.name}</h3>
        <small class="muted grow clip" title={node.description}>
          {!value && !error && 'Reading… '}
          {value && rows.length === 0 && !isPaged && 'No entries. '}
          {node.description}
        </small>
        {rows.length > 0 && <CopyCurl request={request} />}
        {isPaged && hasKeys && opener('Find')}
        {view === 'config' && opener('Add')}
      </div>
      <Notice tone="bad">{error ?? fault?.message}</Notice>
      {form && <KeyForm key={form} {...place} verb={form} onClose={() => setForm(undefined)} />}
      {rows.length > 0 && (
        <div class="scroll">
          <table aria-labelledby={id}>
            {columns.length > 0 && (
              <thead>
                <tr>
                  {columns.map((column, index) => (
                    <th key={index}>{column.map(({ name }) => name).join('/')}</th>
                  ))}
                  <td />
                </tr>
              </thead>
            )}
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
                    {view === 'config' && <RowActions rows={rows} row={row} />}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {value && <Pager {...value} count={value.entries.length} onMove={setOffset} />}
    </section>
  );
}

function Cell({ view, row, column }: Pick<Place, 'view'> & { row: Row; column: Column }) {
  const leaf = column.at(-1) as LeafSchema;
  const text = fieldText(leaf, cellOf(row.entry, column));
  return (
    <td class="clip" title={text}>
      {leaf.isKey ? <a href={dataLink(view, row.path)}>{text || '""'}</a> : text}
    </td>
  );
}

function RowActions({ rows, row }: { rows: readonly Row[]; row: Row }) {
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
      {(targetOf(path) as RepeatedSchema).orderedByUser && (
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
