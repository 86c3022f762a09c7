import { useState } from 'preact/hooks';
import type { DataPath } from '../../../../yang/data/path.js';
import { parseOperationPath } from '../../../../yang/document/api-path.js';
import type { DataSchema, OperationSchema, RootSchema } from '../../../../yang/schema/schema.js';
import { dataLink, runLink, splitQuery } from '../route.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { Notice } from '../widgets/notice.js';
import { Length } from '../widgets/pager.js';
import { SearchBox } from '../widgets/search-box.js';
import { RunPage } from './run-page.js';

/** `at` is the path of an RPC or an action. Without one, all of them are listed. */
export function OperationsPage({ at }: { at: string }) {
  const { schema } = useSession();
  const { path, query } = splitQuery(at);
  if (path.length <= 1) return <Catalogue />;
  return <RunPage key={at} path={parseOperationPath(schema, path)} given={query} />;
}

function pathsBelow(node: RootSchema | DataSchema, above: DataPath = []): DataPath[] {
  if (!('operations' in node)) return [];
  return [
    ...node.operations.map((operation) => [...above, { node: operation }]),
    ...node.dataChildren.flatMap((child) => pathsBelow(child, [...above, { node: child }])),
  ];
}

function Catalogue() {
  const { client, schema } = useSession();
  const [search, setSearch] = useState('');
  const { value: all = [], error } = useLoad('operations', async (signal) => {
    const permitted = await client.send<object>(
      { method: 'GET', path: '/restconf/operations' },
      signal,
    );
    return pathsBelow(schema.root)
      .map((path) => ({ path, node: path.at(-1)?.node as OperationSchema }))
      .filter(
        ({ node }) =>
          node.kind === 'action' || `${node.module.name}:${node.name}` in (permitted ?? {}),
      )
      .sort((a, b) => a.node.name.localeCompare(b.node.name));
  });
  const words = search.toLowerCase().split(/\s+/);
  const found = all.filter(({ node: { module, name, description = '' } }) =>
    words.every((word) => `${module.name}:${name} ${description}`.toLowerCase().includes(word)),
  );
  return (
    <>
      <div class="bar controls">
        <h1>Operations</h1>
        <Length total={all.length} matches={found.length} />
        <span class="grow" />
        <SearchBox label="operations" value={search} onSearch={setSearch} />
      </div>
      <Notice tone="bad">{error}</Notice>
      <div class="tiles">
        {found.map(({ path, node }) => {
          // An action in a list is run from the page of an entry.
          const list = path.findIndex((step) => step.node.kind === 'list');
          const link = list < 0 ? runLink(path) : dataLink('state', path.slice(0, list + 1));
          return (
            <a key={node} class="card" href={link}>
              <b>{node.name}</b>
              <small class="mono muted">
                {node.module.name}
                {path.length > 1 && `, action of ${path.at(-2)?.node.name}`}
              </small>
              <small class="clamp">{node.description}</small>
            </a>
          );
        })}
      </div>
    </>
  );
}
