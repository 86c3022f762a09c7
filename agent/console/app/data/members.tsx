import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { Branch, entryWithKeys, type Instance } from '../../../../yang/data/tree.js';
import type { PathStep } from '../../../../yang/data/path.js';
import type { ChoiceSchema, ContainerSchema, DataSchema } from '../../../../yang/schema/schema.js';
import { ListTable } from '../lists/list-table.js';
import { OperationLinks } from '../operations/operation-links.js';
import { dataLink } from '../route.js';
import { useSession } from '../session.js';
import { Notice } from '../widgets/notice.js';
import { Field } from './field.js';
import { targetOf } from './paths.js';
import { type BranchData, isInView, useBranch } from './use-branch.js';
import { type Place, useDraft } from './use-draft.js';
import { isField } from './values.js';

interface Props extends Place {
  readonly nodes: readonly (DataSchema | ChoiceSchema)[];
  readonly data: BranchData;
}

/** The form of a branch: keys, then fields and choices, then what has an inside of its own. */
export function Members({ nodes, data, ...place }: Props) {
  const { view, path } = place;
  const rank = (node: DataSchema | ChoiceSchema) =>
    node.kind === 'leaf' && node.isKey ? 0 : node.kind === 'choice' || isField(node) ? 1 : 2;
  const shown = nodes.filter(isInView(view)).sort((a, b) => rank(a) - rank(b));
  const mayBeStored = data.stored !== undefined;

  const show = (node: DataSchema | ChoiceSchema) => {
    if (node.kind === 'choice') return <Choice key={node} choice={node} data={data} {...place} />;
    const below = { view, path: [...path, { node }] };
    if (isField(node)) {
      const [stored, value] = [data.stored, data.staged].map((each) => each?.get(node) as Instance);
      return <Field key={node} {...below} stored={stored} value={value} />;
    }
    if (node.kind !== 'container')
      return <ListTable key={node} {...below} mayBeStored={mayBeStored} />;
    return <Section key={node} {...below} mayBeStored={mayBeStored} isAlone={shown.length === 1} />;
  };
  return <>{shown.map(show)}</>;
}

function Choice({ choice, ...props }: Omit<Props, 'nodes'> & { choice: ChoiceSchema }) {
  if (props.view === 'state') return <Members {...props} nodes={choice.dataChildren} />;
  return <ChoiceFrame choice={choice} show={(nodes) => <Members {...props} nodes={nodes} />} />;
}

export function ChoiceFrame({
  choice,
  show,
}: {
  choice: ChoiceSchema;
  show: (nodes: Props['nodes']) => VNode;
}) {
  return (
    <fieldset class="choice">
      <legend class="muted">
        {choice.name}: {choice.mandatory ? 'exactly' : 'at most'} one of
      </legend>
      {choice.cases.map((each) => (
        <div key={each} class="case">
          {show(each.children)}
        </div>
      ))}
    </fieldset>
  );
}

interface SectionProps extends Place {
  readonly mayBeStored: boolean;
  /** It is all that its parent has to show. */
  readonly isAlone: boolean;
}

/** Deeper than this, a container stays closed until it is opened, to bound the requests. */
const OPEN_LEVELS = 5;

/** A container inside a form. It is open at first if there is something in it. */
function Section({ mayBeStored, isAlone, ...place }: SectionProps) {
  const { view, path } = place;
  const node = targetOf(path) as ContainerSchema;
  const data = useBranch(place, mayBeStored);
  const { draft, fault, hasFaultIn } = useDraft(place);
  const [choice, setChoice] = useState<boolean>();
  const id = useId();
  if (!data.error && (!data.isKnown || (view === 'state' && !data.stored))) return null;

  const level = path.length - path.findLastIndex((step) => step.keys) - 1;
  const isInUse = draft.touches(path) || hasFaultIn(path);
  // Once in use it stays open, also while its only value is being retyped.
  if (isInUse && choice === undefined) setChoice(true);
  const isOpen = !!data.staged && (choice ?? (level < OPEN_LEVELS && (isAlone || !!data.stored)));
  return (
    <section class="section" aria-labelledby={id}>
      <div class="bar">
        <button
          id={id}
          class="disclosure"
          aria-expanded={isOpen}
          disabled={!data.staged}
          onClick={() => setChoice(!isOpen)}
        >
          {node.name}
        </button>
        <small class="muted grow clip" title={node.description}>
          {node.description}
        </small>
        {data.stored && <OperationLinks path={path} />}
        <Existence {...place} data={data} />
        <a class="button quiet" href={dataLink(view, path)} aria-label={`Open ${node.name}`}>
          Open
        </a>
      </div>
      <Notice tone="bad">{data.error ?? fault?.message}</Notice>
      {isOpen && data.isKnown && (
        <div class="inside">
          <Members {...place} nodes={node.children} data={data} />
        </div>
      )}
    </section>
  );
}

/** Adds or deletes an entry or a presence container. */
export function Existence({ data, ...place }: Place & { data: BranchData }) {
  const { staging } = useSession();
  const { draft, mayEdit } = useDraft(place);
  const { path } = place;
  if (!mayEdit || data.isImplicit || !data.isKnown) return null;

  const { node, keys = [] } = path.at(-1) as PathStep;
  const blank = () =>
    node.kind === 'list' ? entryWithKeys(node, keys) : new Branch(node as ContainerSchema);
  const removal = draft.find('remove', path);
  const [verb, next] = data.staged
    ? ['Delete', () => draft.remove(path)]
    : removal
      ? ['Restore', () => draft.undo(removal)]
      : ['Add', () => draft.create(path, blank())];
  return (
    <>
      {data.staged && !data.stored && <span class="badge good">new</span>}
      {!data.staged && data.stored && <span class="badge bad">deleted</span>}
      <button aria-label={`${verb} ${node.name}`} onClick={() => staging.change(path, next)}>
        {verb}
      </button>
    </>
  );
}
