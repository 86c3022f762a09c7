import { useId, useLayoutEffect, useState } from 'preact/hooks';
import { entryWithKeys, type RepeatedSchema } from '../../../../yang/data/tree.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import { Rejection } from '../../../../yang/types/rejection.js';
import type { Value } from '../../../../yang/types/value.js';
import { readRequest } from '../restconf/requests.js';
import { dataLink } from '../route.js';
import { useSession } from '../session.js';
import { useAction } from '../use-action.js';
import { Notice } from '../widgets/notice.js';
import { FieldRow } from './field.js';
import { targetOf } from './paths.js';
import { type Place, useDraft } from './use-draft.js';
import { ValueInput } from './value-input.js';
import { parseValue } from './values.js';

interface Props extends Place {
  readonly verb: 'Add' | 'Find';
  readonly onClose: () => void;
}

/** Asks for the keys of an entry, and opens it. */
export function KeyForm({ verb, onClose, ...place }: Props) {
  const { client, schema, staging } = useSession();
  const { draft } = useDraft(place);
  const node = targetOf(place.path) as RepeatedSchema;
  const leaves = node.kind === 'list' ? node.keys : [node];
  const [texts, setTexts] = useState(leaves.map(() => ''));
  const [isTried, setTried] = useState(false);
  const id = useId();
  const values = leaves.map((leaf, index) => parseValue(schema, leaf, texts[index] ?? ''));
  useLayoutEffect(() => document.getElementById(`${id}-0`)?.focus(), []);

  const { run, error } = useAction(async () => {
    setTried(true);
    if (values.some((value) => value instanceof Rejection)) return;
    const keys = values as Value[];
    const path = place.path.with(-1, { node, keys });
    const content = node.kind === 'list' ? entryWithKeys(node, keys) : (keys[0] as Value);
    const stored = await client.read(readRequest(place.view, formatApiPath(path), { depth: 1 }));
    const exists = draft.view(path, stored ? [{ path, content }] : []) !== undefined;
    if (verb === 'Find' && !exists) throw new Error('There is no such entry.');
    if (verb === 'Add' && exists) throw new Error('This entry exists already.');
    if (verb === 'Add') staging.change(path, (latest) => latest.create(path, content));
    onClose();
    if (node.kind === 'list') location.assign(dataLink(place.view, path));
  });

  return (
    <form class="keys" onSubmit={run} onKeyDown={({ key }) => key === 'Escape' && onClose()}>
      {leaves.map((leaf, index) => {
        const value = values[index];
        const refusal = isTried && value instanceof Rejection ? value.message : undefined;
        const problem = refusal && !texts[index] ? 'This needs a value.' : refusal;
        return (
          <FieldRow key={leaf} id={`${id}-${index}`} node={leaf} error={problem}>
            <ValueInput
              id={`${id}-${index}`}
              node={leaf}
              path={place.path}
              text={texts[index] ?? ''}
              placeholder=""
              isInvalid={problem !== undefined}
              onInput={(text) => setTexts((all) => all.with(index, text))}
            />
          </FieldRow>
        );
      })}
      <Notice tone="bad">{error}</Notice>
      <div class="bar">
        <button class="primary">{verb} entry</button>
        <button type="button" onClick={onClose}>
          Cancel
        </button>
      </div>
    </form>
  );
}
