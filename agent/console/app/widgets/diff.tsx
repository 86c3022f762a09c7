import type { ComponentChildren } from 'preact';
import type { DataPath } from '../../../../yang/data/path.js';
import type { JsonValue } from '../../../../yang/json/cursor.js';
import { dataLink } from '../route.js';
import { PathText } from './path-text.js';

export interface ShownChange {
  readonly operation: 'create' | 'delete' | 'update' | 'move';
  readonly path: DataPath;
  /** The target's value as in RFC 7951, so an entry is in an array. */
  readonly before?: JsonValue;
  readonly after?: JsonValue;
  readonly note?: string;
}

const TONES = { create: 'good', delete: 'bad', update: 'warn', move: 'idle' };
const MOST_LINES = 200;

export function Diff({ change, children }: { change: ShownChange; children?: ComponentChildren }) {
  const { operation, path, before, after, note } = change;
  const name = path.at(-1)?.node.name ?? '';
  return (
    <article class="diff">
      <div class="bar">
        <span class={`badge ${TONES[operation]}`}>{operation}</span>
        <a class="grow" href={dataLink('config', path)}>
          <PathText path={path} />
        </a>
        {note && <span class="muted">{note}</span>}
        {children}
      </div>
      {before !== undefined && <del>{blockOf('-', linesOf(name, before))}</del>}
      {after !== undefined && <ins>{blockOf('+', linesOf(name, after))}</ins>}
    </article>
  );
}

function blockOf(sign: string, lines: Iterable<string>): string {
  const shown: string[] = [];
  for (const line of lines) {
    if (shown.length === MOST_LINES) return [...shown, '… and more'].join('\n');
    shown.push(`${sign} ${line}`);
  }
  return shown.join('\n');
}

/** Text is quoted where its ends or its characters could mislead. */
function* linesOf(name: string, value: JsonValue, margin = ''): Generator<string> {
  if (Array.isArray(value)) {
    for (const item of value as JsonValue[]) yield* linesOf(name, item, margin);
  } else if (typeof value === 'object') {
    yield margin + name;
    for (const [member, inner] of Object.entries(value ?? {})) {
      yield* linesOf(member, inner, `${margin}  `);
    }
  } else {
    const isPlain = /^[\w.:/@+-]+$/.test(String(value));
    yield `${margin}${name}: ${isPlain ? value : JSON.stringify(value)}`;
  }
}
