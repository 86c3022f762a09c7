import { useId } from 'preact/hooks';
import type { DataPath } from '../../../../yang/data/path.js';
import type { ChoiceSchema, DataSchema, LeafListSchema } from '../../../../yang/schema/schema.js';
import { FieldRow, unsetText } from '../data/field.js';
import { ChoiceFrame } from '../data/members.js';
import { ValueInput } from '../data/value-input.js';
import { type FieldSchema, isField } from '../data/values.js';
import { entryPlaces, placeOf, type Texts } from './input.js';

export interface Form {
  /** Of the operation. */
  readonly path: DataPath;
  readonly texts: Texts;
  readonly faults: ReadonlyMap<string, string>;
  set(place: string, text: string): void;
}

interface Props<Node> {
  readonly form: Form;
  readonly place: string;
  readonly node: Node;
}

export function InputFields({
  nodes,
  form,
  place,
}: Omit<Props<never>, 'node'> & { nodes: readonly (DataSchema | ChoiceSchema)[] }) {
  const show = (node: DataSchema | ChoiceSchema) => {
    if (node.kind === 'choice') {
      return (
        <ChoiceFrame
          key={node}
          choice={node}
          show={(inner) => <InputFields nodes={inner} form={form} place={place} />}
        />
      );
    }
    const own = { form, place: placeOf(place, node) };
    return isField(node) ? (
      <InputField key={node} {...own} node={node} />
    ) : (
      <Group key={node} {...own} node={node} />
    );
  };
  return <>{nodes.map(show)}</>;
}

function InputField({ form, place, node }: Props<FieldSchema | LeafListSchema>) {
  const id = useId();
  const error = form.faults.get(place);
  return (
    <FieldRow id={id} node={node} error={error}>
      <ValueInput
        id={id}
        node={node}
        path={form.path}
        text={form.texts.get(place) ?? ''}
        placeholder={node.kind === 'leaf-list' ? '' : unsetText(node)}
        isInvalid={error !== undefined}
        onInput={(text) => form.set(place, text)}
      />
    </FieldRow>
  );
}

function Group({ form, place, node }: Props<Exclude<DataSchema, FieldSchema>>) {
  const isImplicit = node.kind === 'container' && !node.presence;
  const places = isImplicit ? [place] : entryPlaces(form.texts, place);
  const counter = (verb: string, step: number) => (
    <button
      type="button"
      aria-label={`${verb} ${node.name}`}
      onClick={() => form.set(place, String(places.length + step))}
    >
      {verb}
    </button>
  );
  return (
    <section class="section" aria-label={node.name}>
      <div class="bar">
        <h3>{node.name}</h3>
        <small class="muted grow clip">{node.description}</small>
        {!isImplicit && places.length > 0 && counter('Remove', -1)}
        {(node.kind !== 'container' || places.length === 0) && counter('Add', 1)}
      </div>
      {places.map((at) => (
        <div key={at} class="inside">
          {node.kind === 'leaf-list' ? (
            <InputField form={form} place={at} node={node} />
          ) : (
            <InputFields form={form} place={at} nodes={node.children} />
          )}
        </div>
      ))}
    </section>
  );
}
