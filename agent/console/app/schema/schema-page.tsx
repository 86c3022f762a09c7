import { useMemo, useState } from 'preact/hooks';
import type { SchemaNode } from '../../../../yang/schema/schema.js';
import { lineageOf } from '../../../../yang/schema/navigate.js';
import { useSession } from '../session.js';
import { counted } from '../../../views/format.js';
import { schemaLink } from './describe.js';
import { NodeDetails } from './node-details.js';
import { NodeLabel, SchemaTree } from './schema-tree.js';
import { SchemaIndex } from './search.js';

const MOST_MATCHES = 100;

export function SchemaPage({ at }: { at: string }) {
  const { schema } = useSession();
  const index = useMemo(() => new SchemaIndex(schema), [schema]);
  const [query, setQuery] = useState('');
  const selected = index.nodeAt(at);
  const implemented = schema.modules.filter((module) => module.implemented);
  return (
    <>
      <div class="bar">
        <h1 class="grow">Schema</h1>
        <span class="muted">{counted(implemented.length, 'module')}</span>
      </div>
      <div class="split">
        <section class="card pane">
          <input
            type="search"
            aria-label="Search the schema"
            placeholder="Search names, types and descriptions"
            onInput={(event) => setQuery(event.currentTarget.value.trim())}
          />
          {query ? (
            <Matches nodes={index.search(query)} selected={selected} />
          ) : (
            <SchemaTree selected={selected} />
          )}
        </section>
        <section class="card padded" aria-label="Details">
          {selected ? <NodeDetails node={selected} /> : <p class="empty">Choose a node.</p>}
        </section>
      </div>
    </>
  );
}

function Matches({ nodes, selected }: { nodes: SchemaNode[]; selected?: SchemaNode }) {
  return (
    <div class="scroll">
      {nodes.slice(0, MOST_MATCHES).map((node) => (
        <a key={node} class="item" href={schemaLink(node)} aria-current={node === selected}>
          <span class="bar">
            <NodeLabel node={node} />
          </span>
          <small class="muted">
            {lineageOf(node)
              .map(({ name }) => name)
              .join(' / ')}
          </small>
        </a>
      ))}
      <p class="empty" role="status">
        {counted(nodes.length, 'node')} found
        {nodes.length > MOST_MATCHES && `; these are the best ${MOST_MATCHES}`}.
      </p>
    </div>
  );
}
