import type { ComponentChildren } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';
import type { Instance } from '../../../../yang/data/tree.js';
import { Rejection } from '../../../../yang/types/rejection.js';
import { textOf } from '../../../../yang/types/value.js';
import { dataLink } from '../route.js';
import { typeSummary, type ValueSchema } from '../../../../yang/types/describe.js';
import { schemaLink } from '../schema/describe.js';
import { useSession } from '../session.js';
import { targetOf } from './paths.js';
import { type Place, useDraft } from './use-draft.js';
import { ValueInput } from './value-input.js';
import { type FieldSchema, fieldText, parseField } from './values.js';

interface Props extends Place {
  readonly stored: Instance | undefined;
  /** With the staged edits. */
  readonly value: Instance | undefined;
}

/** A leaf or anydata. What is valid is staged as it is typed; what is not, is told on leaving. */
export function Field({ view, path, stored, value }: Props) {
  const { schema, staging } = useSession();
  const { fault, mayEdit } = useDraft({ view, path });
  const id = useId();
  const [typed, setTyped] = useState<string>();
  const node = targetOf(path) as FieldSchema;
  const shown = fieldText(node, value);

  useEffect(() => {
    if (location.hash === dataLink(view, path)) document.getElementById(id)?.focus();
  }, []);

  if (!mayEdit || (node.kind === 'leaf' && node.isKey)) {
    if (value === undefined && view === 'state') return null;
    return (
      <FieldRow id={id} node={node}>
        <output id={id}>
          {value === undefined ? <span class="muted">{unsetText(node)}</span> : shown}
        </output>
      </FieldRow>
    );
  }

  const stage = (content: Instance | undefined) =>
    staging.change(path, (draft) => draft.set(path, content, stored));
  const take = (text: string, isDone: boolean) => {
    setTyped(isDone ? undefined : text);
    const content = text === '' ? undefined : parseField(schema, node, text);
    if (!(content instanceof Rejection)) stage(content);
    else if (isDone || fault) staging.addFault({ path, text, message: content.message });
  };
  const isChanged = value !== stored || fault?.text !== undefined;
  return (
    <FieldRow id={id} node={node} error={fault?.message} isChanged={isChanged}>
      <ValueInput
        id={id}
        node={node}
        path={path}
        text={typed ?? fault?.text ?? shown}
        placeholder={value === '' ? '""' : unsetText(node)}
        isInvalid={fault !== undefined}
        onInput={(text) => take(text, false)}
        onDone={(text) => typed !== undefined && take(text, true)}
      />
      {(isChanged || value !== undefined) && (
        <button
          class="quiet"
          aria-label={`${isChanged ? 'Revert' : 'Unset'} ${node.name}`}
          onClick={() => stage(isChanged ? stored : undefined)}
        >
          {isChanged ? 'Revert' : 'Unset'}
        </button>
      )}
    </FieldRow>
  );
}

export function unsetText(node: FieldSchema): string {
  if (node.kind === 'leaf' && node.default !== undefined)
    return `${textOf(node.default)} (default)`;
  return node.mandatory ? 'required' : 'not set';
}

interface RowProps {
  readonly id: string;
  readonly node: FieldSchema | ValueSchema;
  readonly error?: string;
  readonly isChanged?: boolean;
  readonly children: ComponentChildren;
}

export function FieldRow({ id, node, error, isChanged, children }: RowProps) {
  const type = 'type' in node ? typeSummary(node.type) : `${node.kind}, as JSON`;
  const units = 'units' in node ? node.units : undefined;
  return (
    <div class={isChanged ? 'field changed' : 'field'}>
      <label for={id}>{node.name}</label>
      <div class="bar">{children}</div>
      <div id={`${id}-notes`} class="notes">
        {error && (
          <p class="error" role="alert">
            {error}
          </p>
        )}
        <p class="muted" title={node.description}>
          <a class="mono" href={schemaLink(node)} tabIndex={-1}>
            {units ? `${type}, ${units}` : type}
          </a>{' '}
          {node.description}
          {node.whens.map(({ expression }) => ` Only when ${expression.text}.`)}
        </p>
      </div>
    </div>
  );
}
