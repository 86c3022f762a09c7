// Intended against operational (RFC 9144).
import { useState } from 'preact/hooks';
import { parseApiPath } from '../../../../yang/document/api-path.js';
import type { JsonObject, JsonValue } from '../../../../yang/json/cursor.js';
import { lastPageOf } from '../../replies.js';
import { pickAll } from '../live/pick.js';
import type { Client } from '../restconf/client.js';
import { rpcRequest } from '../restconf/requests.js';
import { dataLink } from '../route.js';
import { useSession } from '../session.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Length, Pager } from '../widgets/pager.js';
import { PathText } from '../widgets/path-text.js';

export interface Difference {
  readonly operation: string;
  readonly target: string;
  readonly value?: JsonObject;
  readonly 'source-value'?: JsonObject;
}

const COMPARE = rpcRequest('ietf-nmda-compare:compare', {
  source: 'ietf-datastores:intended',
  target: 'ietf-datastores:operational',
});
const ROWS = 10;

/** What the system has made itself is no trouble. */
export async function readDifferences(client: Client, signal: AbortSignal): Promise<Difference[]> {
  const output = await client.send<JsonValue>(COMPARE, signal);
  const edits = pickAll(output, 'differences/yang-patch/edit') as unknown as Difference[];
  return edits.filter(({ operation }) => ['delete', 'replace', 'move'].includes(operation));
}

export function NotInEffect({ differences }: { differences: readonly Difference[] }) {
  const { schema } = useSession();
  const [wanted, setOffset] = useState(0);
  const total = differences.length;
  const offset = wanted < total ? wanted : lastPageOf(total, ROWS);
  const page = differences.slice(offset, offset + ROWS);
  return (
    <section class="card padded" aria-label="Not in effect">
      <div class="bar">
        <h2>Configured, but not in effect</h2>
        <Length total={total} matches={total} />
        <span class="grow" />
        <CopyCurl request={COMPARE} />
      </div>
      <ul class="troubles">
        {page.map((each) => {
          const path = parseApiPath(schema, each.target);
          return (
            <li key={each.target}>
              <a href={dataLink('config', path)}>
                <PathText path={path} />
              </a>
              <span class="muted">{explain(each)}</span>
            </li>
          );
        })}
      </ul>
      <Pager
        offset={offset}
        count={page.length}
        of={total}
        size={ROWS}
        more={offset + ROWS < total}
        onMove={setOffset}
      />
    </section>
  );
}

function explain({ operation, value, 'source-value': configured }: Difference): string {
  const textOf = (holder: JsonObject = {}) => JSON.stringify(Object.values(holder)[0]);
  if (operation === 'replace') return `is ${textOf(value)}, not ${textOf(configured)}`;
  return operation === 'move' ? 'has another place in its list' : 'is absent';
}
