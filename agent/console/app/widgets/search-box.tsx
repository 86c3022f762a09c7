import { useEffect, useState } from 'preact/hooks';

const TYPING_PAUSE_MS = 250;

interface Props {
  readonly label: string;
  readonly value: string;
  readonly onSearch: (text: string) => void;
}

/** It waits for a pause in the typing, since each search is work for the agent. */
export function SearchBox({ label, value, onSearch }: Props) {
  const [text, setText] = useState(value);
  useEffect(() => {
    if (text === value) return;
    const timer = setTimeout(() => onSearch(text), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return (
    <input
      type="search"
      aria-label={`Search ${label}`}
      placeholder="Search"
      maxLength={200}
      autocapitalize="off"
      spellcheck={false}
      value={text}
      onInput={(event) => setText(event.currentTarget.value)}
    />
  );
}
