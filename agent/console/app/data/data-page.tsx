import type { ComponentChildren } from 'preact';
import type { PathStep } from '../../../../yang/data/path.js';
import { parseApiPath } from '../../../../yang/document/api-path.js';
import type { ContainerSchema, ListSchema } from '../../../../yang/schema/schema.js';
import { ListTable } from '../lists/list-table.js';
import { OperationLinks } from '../operations/operation-links.js';
import { dataLink, type DataView } from '../route.js';
import { schemaLink } from '../schema/describe.js';
import { useSession } from '../session.js';
import { ExportButton } from '../transfer/export-button.js';
import { ImportButton } from '../transfer/import-button.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Notice } from '../widgets/notice.js';
import { StepText } from '../widgets/path-text.js';
import { Existence, Members } from './members.js';
import { targetOf } from './paths.js';
import { isInView, useBranch } from './use-branch.js';
import { type Place, useDraft } from './use-draft.js';

const TITLES = { config: 'Configuration', state: 'State' };

/** `at` is a path as in a RESTCONF URL. A value is shown on the page of its parent. */
export function DataPage({ view, at }: { view: DataView; at: string }) {
  const named = parseApiPath(useSession().schema, at);
  const isBranch = ({ node }: PathStep) => ['container', 'list'].includes(node.kind);
  const place = { view, path: named.filter(isBranch) };
  const last = place.path.at(-1);
  if (!last) return <Overview key={at} {...place} />;
  if (last.node.kind !== 'list' || last.keys) return <BranchPage key={at} {...place} />;
  return (
    <>
      <Heading {...place} />
      <div class="card padded">
        <ListTable key={at} {...place} mayBeStored />
      </div>
    </>
  );
}

function Overview(place: Place) {
  const { view } = place;
  const { root } = useSession().schema;
  const { draft, mayEdit } = useDraft(place);
  const data = useBranch(place, true);
  const nodes = root.dataChildren.filter(isInView(view));
  const branches = nodes
    .filter(({ kind }) => kind === 'container' || kind === 'list')
    .sort((a, b) => a.name.localeCompare(b.name));
  const others = nodes.filter((node) => !branches.includes(node));
  return (
    <>
      <div class="bar">
        <h1 class="grow">{TITLES[view]}</h1>
        {mayEdit && <ImportButton />}
        <ExportButton {...place} />
      </div>
      <ReadOnly {...place} />
      <p class="muted">
        {view === 'config'
          ? 'The running datastore. Edits stay in this tab until you commit them.'
          : 'The operational datastore: what is in effect, with its state and counters.'}
      </p>
      <div class="tiles">
        {branches.map((node) => (
          <a key={node} class="card" href={dataLink(view, [{ node }])}>
            <span class="bar">
              <b class="grow">{node.name}</b>
              {draft.touches([{ node }]) && <span class="badge warn">changed</span>}
            </span>
            <small class="mono muted">{node.module.name}</small>
            <small class="clamp">{node.description ?? node.module.description}</small>
          </a>
        ))}
      </div>
      <Notice tone="bad">{data.error}</Notice>
      {others.length > 0 && data.isKnown && (
        <div class="card padded">
          <Members {...place} nodes={others} data={data} />
        </div>
      )}
    </>
  );
}

function BranchPage(place: Place) {
  const node = targetOf(place.path) as ContainerSchema | ListSchema;
  const data = useBranch(place, true);
  const { fault } = useDraft(place);
  const exists = place.view === 'state' ? data.stored : data.staged;
  return (
    <>
      <Heading {...place}>
        <CopyCurl request={data.request} />
        {(data.isImplicit || data.stored) && <OperationLinks path={place.path} />}
        <Existence {...place} data={data} />
      </Heading>
      <Notice tone="bad">{data.error ?? fault?.message}</Notice>
      {data.isKnown && (
        <div class="card padded">
          {exists ? (
            <Members {...place} nodes={node.children} data={data} />
          ) : (
            <p class="empty">
              {data.stored
                ? 'This goes with the next commit.'
                : 'There is nothing here, or nothing that you may read.'}
            </p>
          )}
        </div>
      )}
    </>
  );
}

function Heading({ view, path, children }: Place & { children?: ComponentChildren }) {
  const { generation } = useSession();
  const node = targetOf(path);
  const other = view === 'config' ? 'state' : 'config';
  const step = path.at(-1) as PathStep;
  return (
    <div>
      <nav class="crumbs" aria-label="Path">
        <a href={`#/${view}`}>{TITLES[view]}</a>
        {path.slice(0, -1).map((each, index) => (
          <a key={index} href={dataLink(view, path.slice(0, index + 1))}>
            <StepText step={each} />
          </a>
        ))}
      </nav>
      <div class="bar">
        <h1 class="grow">
          <StepText step={step} />
        </h1>
        <button class="quiet" onClick={() => generation.value++}>
          Refresh
        </button>
        <a class="button quiet" href={schemaLink(node)}>
          Show schema
        </a>
        {node.config && (
          <a class="button quiet" href={dataLink(other, path)}>
            {other === 'state' ? 'Show state' : 'Configure'}
          </a>
        )}
        <ExportButton view={view} path={path} />
        {children}
      </div>
      <p class="muted clamp">{node.description}</p>
      <ReadOnly view={view} path={path} />
    </div>
  );
}

function ReadOnly(place: Place) {
  const { mayEdit } = useDraft(place);
  if (place.view === 'state' || mayEdit) return null;
  return <Notice tone="idle">You have no right to change anything here.</Notice>;
}
