// Where a cursor is in data that is being typed, from the text before it alone.

export type DataFormat = 'xml' | 'json' | 'yaml';

export interface WrittenName {
  readonly name: string;
  /** A module, or in XML a namespace. */
  readonly qualifier?: string;
}

export interface DataPosition {
  /** The nodes around it, with any envelope. */
  readonly names: readonly WrittenName[];
  /** A value can stand there if the last node takes one, and otherwise a name. */
  readonly takesName: boolean;
  readonly start: number;
  /** Whether the `<` or the quote is there already. */
  readonly isOpened: boolean;
}

function memberName(written: string): WrittenName {
  const [name = '', qualifier] = written.split(':').reverse();
  return { name, qualifier };
}

export function positionIn(format: DataFormat, before: string): DataPosition {
  let start = before.length;
  while (/[\w.:-]/.test(before[start - 1] ?? '')) start--;
  // The colon after a member's name is no part of the value.
  if (format === 'json' && before[start] === ':') start++;
  const text = before.slice(0, start);
  const isOpened = /[<"']$/.test(text);
  return { ...{ xml: inXml, json: inJson, yaml: inYaml }[format](text), start, isOpened };
}

const MARKUP =
  /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<(\/?)([\w.:-]+)((?:"[^"]*"|'[^']*'|[^<>"'])*)>/g;

function inXml(text: string) {
  const open: (WrittenName & { readonly namespaces: Record<string, string> })[] = [];
  for (const [, slash, tag, attributes = ''] of text.matchAll(MARKUP)) {
    if (slash) open.pop();
    if (slash || !tag || attributes.endsWith('/')) continue;
    const namespaces = { ...open.at(-1)?.namespaces };
    for (const [, prefix = '', uri = ''] of attributes.matchAll(
      /xmlns(?::([\w.-]+))?\s*=\s*["']([^"']*)/g,
    ))
      namespaces[prefix] = uri;
    const { name, qualifier: prefix = '' } = memberName(tag);
    open.push({ name, qualifier: namespaces[prefix], namespaces });
  }
  return { names: open, takesName: true };
}

function inJson(text: string) {
  const open: { bracket: string; member?: string }[] = [];
  let last = '';
  for (const [token] of text.matchAll(/"(?:[^"\\\n]|\\.)*"|[{}[\]:,]/g)) {
    const top = open.at(-1);
    if (token === '{' || token === '[') open.push({ bracket: token });
    else if (token === '}' || token === ']') open.pop();
    else if (top && token === ':') top.member = last.slice(1, -1);
    else if (top && token === ',') top.member = undefined;
    last = token;
  }
  const top = open.at(-1);
  const names = open.flatMap(({ member }) => (member === undefined ? [] : memberName(member)));
  return { names, takesName: top?.bracket === '{' && top.member === undefined };
}

/** Block style: a node is inside the closest key above it that is indented less. */
function inYaml(text: string) {
  const names: WrittenName[] = [];
  let [limit, takesName] = [Infinity, true];
  for (const [index, line] of text.split('\n').reverse().entries()) {
    const [, margin = '', key] = /^((?:\s|- )*)(?:["']?([\w.:-]+)["']?:(?:\s|$))?/.exec(line) ?? [];
    if (index === 0) takesName = key === undefined;
    if (margin.length >= limit || (index > 0 && key === undefined)) continue;
    if (key !== undefined) names.unshift(memberName(key));
    limit = margin.length;
  }
  return { names, takesName };
}
