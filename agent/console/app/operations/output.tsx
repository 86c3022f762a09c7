import { Fragment } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject, JsonValue } from '../../../../yang/json/cursor.js';
import { PAGE_SIZE } from '../../replies.js';
import { Length, Pager } from '../widgets/pager.js';

/** What an operation returns. A list is a table. */
export function Output({ value }: { value: JsonValue | undefined }) {
  if (value === undefined) return null;
  if (value === null) return <>present</>;
  if (typeof value !== 'object') return <>{String(value)}</>;
  if (Array.isArray(value)) {
    const items = value as JsonValue[];
    if (items.every((item) => item && typeof item === 'object'))
      return <Table entries={items as JsonObject[]} />;
    return <>{(items as (string | null)[]).map((item) => item ?? 'present').join(', ')}</>;
  }
  return (
    <dl class="output">
      {Object.entries(value).map(([name, inner]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd>
            <Output value={inner} />
          </dd>
        </Fragment>
      ))}
    </dl>
  );
}

function Table({ entries }: { entries: readonly JsonObject[] }) {
  const [offset, setOffset] = useState(0);
  const page = entries.slice(offset, offset + PAGE_SIZE);
  const names = [...new Set(page.flatMap(Object.keys))];
  const total = entries.length;
  return (
    <>
      <Length total={total} matches={total} />
      <div class="scroll">
        <table class="records">
          <thead>
            <tr>
              {names.map((name) => (
                <th key={name}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {page.map((entry, index) => (
              <tr key={index}>
                {names.map((name) => (
                  <td key={name} data-label={name}>
                    <Output value={entry[name]} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Pager
        offset={offset}
        count={page.length}
        of={total}
        more={offset + PAGE_SIZE < total}
        onMove={setOffset}
      />
    </>
  );
}
