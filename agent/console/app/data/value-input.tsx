import { useLayoutEffect, useState } from 'preact/hooks';
import type { DataPath } from '../../../../yang/data/path.js';
import { namedValues, type ValueSchema, valueType } from '../../../../yang/types/describe.js';
import { useSession } from '../session.js';
import { suggestionsFor } from './suggestions.js';
import { type FieldSchema, PRESENT } from './values.js';

interface Props {
  readonly id: string;
  readonly node: FieldSchema | ValueSchema;
  /** Where the value will be, which decides what a reference may point to. */
  readonly path: DataPath;
  readonly text: string;
  readonly placeholder: string;
  readonly isInvalid: boolean;
  readonly onInput: (text: string) => void;
  /** The user has left the field, or pressed Enter, perhaps without typing. */
  readonly onDone?: (text: string) => void;
}

type TextEvent = { currentTarget: { value: string } };

/** The control that suits a type. Its notes are expected in the element `${id}-notes`. */
export function ValueInput(props: Props) {
  const { id, node, path, text, placeholder, isInvalid, onInput, onDone } = props;
  const session = useSession();
  const [suggestions, setSuggestions] = useState<string[]>([]);
  // An `input` would drop the line breaks of a text such as a private key.
  const [lines, setLines] = useState(text.includes('\n') ? 'stored' : undefined);
  useLayoutEffect(() => {
    if (lines === 'pasted') document.getElementById(id)?.focus();
  }, [lines]);
  const paste = (event: ClipboardEvent) => {
    const pasted = event.clipboardData?.getData('text/plain') ?? '';
    if (!pasted.trim().includes('\n')) return;
    event.preventDefault();
    setLines('pasted');
    onInput(pasted);
  };
  const finish = (event: TextEvent) => onDone?.(event.currentTarget.value);
  const common = {
    id,
    value: text,
    'aria-invalid': isInvalid,
    'aria-describedby': `${id}-notes`,
    onInput: (event: TextEvent) => onInput(event.currentTarget.value),
    onChange: finish,
    onBlur: finish,
  };
  if (!('type' in node) || lines) {
    return <textarea {...common} rows={5} spellcheck={false} placeholder={placeholder} />;
  }

  const { type } = node;
  const { kind } = valueType(type);
  const names = kind === 'empty' ? [PRESENT] : namedValues(type).map(({ name }) => name);
  if (['boolean', 'empty', 'enumeration', 'identityref'].includes(kind)) {
    return (
      <select {...common} class={text ? undefined : 'muted'}>
        <option value="">{placeholder}</option>
        {names.map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
    );
  }

  const target = type.kind === 'leafref' && type.target.kind === 'leaf' ? type.target : undefined;
  // The field works without suggestions, so a failure to get them is not shown.
  const suggest = () =>
    void (target && suggestionsFor(session, path, target).then(setSuggestions, () => undefined));
  return (
    <>
      <input
        {...common}
        list={target || names.length > 0 ? `${id}-values` : undefined}
        autocomplete="off"
        spellcheck={false}
        placeholder={placeholder}
        onFocus={suggest}
        onPaste={paste}
      />
      <datalist id={`${id}-values`}>
        {[...new Set([...names, ...suggestions])].map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </>
  );
}
