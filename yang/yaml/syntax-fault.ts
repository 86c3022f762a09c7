// The parser says which rule of its grammar failed. A writer needs the slip, and where it is.
import type { YAMLError } from 'yaml';
import { Lines } from '../codec/lines.js';

export interface SyntaxFault {
  readonly offset: number;
  readonly message: string;
}

/** What a web page or a word processor puts for a space. YAML takes it for text. */
const FALSE_SPACE = /^([ \t-]*(?:\w[\w.:-]*:)?)([^\S \t\r\n]|\u200b)/;
const QUOTE_IT = 'Put the value in quotes.';

/** Of a false space in the indentation of `line`, or after its key. `start` is the line's offset. */
export function falseSpaceIn(line: string, start: number): SyntaxFault | undefined {
  const [, before = '', space] = FALSE_SPACE.exec(line) ?? [];
  if (!space) return undefined;
  const code = space.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  const what = code === '00A0' ? 'a no-break space' : 'a special space';
  const message = `This is ${what} (U+${code}), which YAML takes for text. Write a plain space.`;
  return { offset: start + before.length, message };
}

export function syntaxFaultOf(text: string, { code, message, pos: [at] }: YAMLError): SyntaxFault {
  const start = at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1;
  const end = `${text}\n`.indexOf('\n', at);
  const line = text.slice(start, end);
  const indent = start + Math.max(line.search(/\S/), 0);
  const fault = (offset: number, sentence: string) => ({ offset, message: sentence });

  const space = falseSpaceIn(line, start);
  if (space) return space;
  if (/^\s*(?:```|~~~)/.test(line)) {
    return fault(indent, 'This is the fence of a Markdown code block. Remove it.');
  }
  if (code === 'BAD_SCALAR_START') {
    return fault(at, `In YAML, a bare value cannot start with "${text[at]}". ${QUOTE_IT}`);
  }
  if (message.startsWith('A block sequence may not')) {
    const advice = 'Indent it under a key that has no other value.';
    return fault(
      at + text.slice(at).indexOf('-'),
      `This dash is among the keys of a mapping. ${advice}`,
    );
  }
  if (/^(?:All mapping items|All sequence items|Sequence item without)/.test(message)) {
    const advice = 'Keys of one mapping start in one column, and so do the dashes of one sequence.';
    return fault(indent, `The indentation of this line does not fit the lines above. ${advice}`);
  }
  if (code === 'BLOCK_AS_IMPLICIT_KEY') {
    if (/:(?:\s|$)/.test(text.slice(at, end))) {
      return fault(at, `In YAML, a colon and a space start another mapping. ${QUOTE_IT}`);
    }
    const above = new Lines(text).positionAt(at).line;
    const sentence = `This line is indented more than line ${above}, whose key has a value already.`;
    return fault(end + text.slice(end).search(/\S/), sentence);
  }
  if (/^Implicit (?:map )?keys need/.test(message)) {
    const advice = 'In YAML, a key is followed by a colon and a space.';
    return fault(at, `The input is neither XML nor JSON, and this line has no key. ${advice}`);
  }
  return fault(at, `The input is neither XML nor JSON, nor well-formed YAML: ${message}.`);
}
