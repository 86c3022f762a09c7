// What a terminal or a log keeps of a NETCONF session: hellos, and the framing of RFC 6242 4.
import { Origin } from '../codec/origin.js';

type Span = readonly [start: number, end: number];

const END_OF_MESSAGE = ']]>]]>';
const FIRST_CHUNK = /\s*#([1-9]\d*)\r?\n(?=\s*<)/y;
const NEXT_CHUNK = /\r?\n#(?:([1-9]\d*)\r?\n|#(?=\s|$))/g;
const PROLOGUE = /^(?:\s+|<\?[^>]*>)*/;
const TOP_ELEMENT = /^\s*(?:<!--[^-]*(?:-[^-]+)*-->\s*)*<(?:[\w.-]+:)?([\w.-]+)/;
const ONLY_OK = /^<[^>]*>\s*<(?:[\w.-]+:)?ok\s*\/>/;

export function isSavedSession(text: string): boolean {
  FIRST_CHUNK.lastIndex = 0;
  return FIRST_CHUNK.test(text) || (/^\s*</.test(text) && text.includes(END_OF_MESSAGE));
}

/** The messages that hold the data, without their framing. */
export function unframed(text: string): { text: string; origin: Origin } {
  const messages = messagesIn(text).map((spans) => {
    const whole = spans.map((span) => text.slice(...span)).join('');
    const skipped = PROLOGUE.exec(whole)?.[0].length ?? 0;
    const content = whole.slice(skipped);
    const name = TOP_ELEMENT.exec(content)?.[1];
    return { spans, skipped, content, name, isOk: name === 'rpc-reply' && ONLY_OK.test(content) };
  });
  const selections = [
    messages.filter(({ name, isOk }) => name === 'rpc-reply' && !isOk),
    messages.filter(({ name, isOk }) => name !== undefined && name !== 'hello' && !isOk),
    messages.filter(({ isOk }) => isOk).slice(0, 1),
  ];
  const kept = selections.find(({ length }) => length > 0) ?? messages;
  const origin = new Origin(text, false);
  let length = 0;
  for (const { spans, skipped, content } of kept) {
    let start = length - skipped;
    for (const [from, to] of spans) {
      const cut = Math.max(length - start, 0);
      if (cut < to - from) origin.note(start + cut, from + cut);
      start += to - from;
    }
    length += content.length;
  }
  return { text: kept.map(({ content }) => content).join(''), origin };
}

function messagesIn(text: string): Span[][] {
  const messages: Span[][] = [];
  let trustsSizes = true;
  for (let at = 0; at < text.length;) {
    FIRST_CHUNK.lastIndex = at;
    let mark = FIRST_CHUNK.exec(text);
    const spans: Span[] = [];
    if (!mark) {
      const end = text.indexOf(END_OF_MESSAGE, at);
      spans.push([at, end < 0 ? text.length : end]);
      at = end < 0 ? text.length : end + END_OF_MESSAGE.length;
    }
    while (mark?.[1]) {
      const start = mark.index + mark[0].length;
      // The size tells a mark from data that looks like one, unless the file was edited since.
      const end: number = trustsSizes ? offsetAfter(text, start, Number(mark[1])) : start;
      mark = markFrom(text, end);
      trustsSizes &&= mark?.index === end;
      if (!trustsSizes) mark = markFrom(text, start);
      spans.push([start, mark?.index ?? text.length]);
      at = mark ? mark.index + mark[0].length : text.length;
    }
    messages.push(spans);
  }
  return messages;
}

function markFrom(text: string, start: number): RegExpExecArray | null {
  NEXT_CHUNK.lastIndex = start;
  return NEXT_CHUNK.exec(text);
}

/** `size` is in bytes of UTF-8. */
function offsetAfter(text: string, start: number, size: number): number {
  let end = start;
  for (let bytes = 0; bytes < size && end < text.length; end++) {
    const code = text.charCodeAt(end);
    bytes += code < 0x80 ? 1 : code < 0x800 || (code >= 0xd800 && code < 0xe000) ? 2 : 3;
  }
  return end;
}
