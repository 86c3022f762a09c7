import { useRef, useState } from 'preact/hooks';
import { parseApiPath } from '../../../../yang/document/api-path.js';
import type { JsonValue } from '../../../../yang/json/cursor.js';
import { KeyForm } from '../data/key-form.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Notice } from '../widgets/notice.js';
import { Pager } from '../widgets/pager.js';
import { pick } from './pick.js';
import type { LiveColumn, LiveRow, LiveTable } from './table.js';
import { toneOf } from '../../../views/tones.js';
import type { Meter } from './traffic.js';

interface Props {
  readonly table: LiveTable;
  readonly source: string;
  readonly onPlot: (meter: Meter) => void;
}

/** One page, read again and again. A table without entries takes no room. */
export function LiveTableView({ table, source, onPlot }: Props) {
  const { client, schema, timeline } = useSession();
  const { title, list, columns, watched, meter } = table;
  const [offset, setOffset] = useState(0);
  const [isFinding, setFinding] = useState(false);
  const states = useRef(new Map<string, string>());
  const request = table.request(offset);

  const noteChanges = (rows: readonly LiveRow[]) => {
    const time = new Date().toISOString();
    const before = states.current;
    states.current = new Map(rows.map(({ path, entry }) => [path, watched?.(entry) ?? '']));
    const events = rows.flatMap(({ path, name }) => {
      const [was, state] = [before.get(path), states.current.get(path)];
      const isChange = was && state && was !== state;
      return isChange ? { time, source, subject: name, state, detail: `was ${was}` } : [];
    });
    timeline.add(events);
  };
  const read = async (signal: AbortSignal) => {
    const reply = table.read?.(client, offset, signal) ?? client.read<JsonValue>(request, signal);
    const page = table.pageFrom(await reply, offset);
    noteChanges(page.entries);
    return { ...page, offset };
  };
  const { value, error } = useLoad(`${offset}`, read, { poll: true });
  if (!value && !error) return <p class="empty">Reading…</p>;
  const rows = value?.entries ?? [];
  if (rows.length === 0 && value?.offset === 0 && !error) return null;

  const shown = columns.filter(
    (column, index) =>
      index === 0 || column[0] === 'State' || rows.some((row) => textIn(row, column)),
  );
  return (
    <section class="list">
      <div class="bar">
        <h3 class="grow">{title}</h3>
        <CopyCurl request={request} />
        {list && (value?.more || offset > 0) && (
          <button onClick={() => setFinding(true)}>Find</button>
        )}
      </div>
      <Notice tone="bad">{error}</Notice>
      {list && isFinding && (
        <KeyForm
          verb="Find"
          view="state"
          path={parseApiPath(schema, list)}
          onClose={() => setFinding(false)}
        />
      )}
      <div class="scroll">
        <table aria-label={title}>
          <thead>
            <tr>
              {shown.map(([heading]) => (
                <th key={heading}>{heading}</th>
              ))}
              {meter && <td />}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={row.path}>
                {shown.map((column, index) => (
                  <Cell key={column[0]} row={row} column={column} isLink={index === 0} />
                ))}
                {meter && (
                  <td class="actions">
                    <button
                      class="quiet"
                      aria-label={`Plot ${row.name}`}
                      onClick={() => onPlot(meter(row))}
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
      {value && <Pager {...value} count={rows.length} onMove={setOffset} />}
    </section>
  );
}

const textIn = ({ entry }: LiveRow, [, cell]: LiveColumn) =>
  typeof cell === 'string' ? pick(entry, cell) : cell(entry);

function Cell({ row, column, isLink }: { row: LiveRow; column: LiveColumn; isLink: boolean }) {
  const text = textIn(row, column);
  const content = isLink ? (
    <a href={`#/state${row.path}`}>{text}</a>
  ) : column[0] === 'State' ? (
    <span class={`badge ${toneOf(text)}`}>{text || 'not running'}</span>
  ) : (
    text
  );
  return (
    <td class="clip" title={text}>
      {content}
    </td>
  );
}
