// A migration in YAML, or in JSON, which is YAML too.
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type ParsedNode } from 'yaml';
import { parseLabelled } from '../../datastore/upgrade/steps.js';
import { YangError } from '../../yang/error.js';
import { readText } from '../../yang/files/read-text.js';

const SMALL_INTEGER = /^(?:0|-?[1-9]\d{0,9})$/;

/** Throws a YangError that says where the file is wrong. */
export function readStepsFile(file: string) {
  const lineCounter = new LineCounter();
  const text = readText(file).replace(/\r\n?/g, '\n');
  const settings = { schema: 'failsafe', prettyErrors: false, lineCounter } as const;
  const { contents, errors } = parseDocument(text, settings);
  const positionAt = (offset = 0) => {
    const { line, col: column } = lineCounter.linePos(offset);
    return { file, line, column };
  };
  const refuse = (offset: number, message: string): never => {
    throw new YangError({ tag: 'invalid-value', message, position: positionAt(offset) });
  };
  const valueOf = (node: ParsedNode | null): unknown => {
    if (isAlias(node)) return refuse(node.range[0], 'A migration takes no aliases. Quote a "*".');
    if (isSeq(node)) return node.items.map(valueOf);
    if (!isMap(node)) return isScalar(node) ? scalarOf(node.source, node.type === 'PLAIN') : null;
    const pairs = node.items.map(({ key, value }) => {
      const isBlank = !value || (isScalar(value) && value.type === 'PLAIN' && value.source === '');
      if (isBlank)
        refuse(key?.range[0] ?? node.range[0], 'This has no value. Write "" for an empty text.');
      return [isScalar(key) ? key.source : '', valueOf(value)];
    });
    return Object.fromEntries(pairs);
  };

  const stray = /(?<=^ *-?|^[ \w-]+:)\u00a0/m.exec(text);
  if (stray) refuse(stray.index, 'This is a no-break space (U+00A0). Type a plain one.');
  for (const { pos, message } of errors)
    refuse(pos[0], `This is not valid YAML or JSON: ${message}.`);
  const list = isMap(contents) ? contents.get('steps', true) : contents;
  const steps = isSeq(list) ? list.items : [];
  return parseLabelled(valueOf(contents), (index) => positionAt(steps[index]?.range[0]));
}

/** As RFC 7951 has it, all but these is text: "1.10", "007" and a 64-bit number stay as written. */
function scalarOf(source: string, isPlain: boolean): unknown {
  if (!isPlain) return source;
  if (source === 'null' || source === '~') return null;
  if (source === 'true' || source === 'false') return source === 'true';
  return SMALL_INTEGER.test(source) ? Number(source) : source;
}
