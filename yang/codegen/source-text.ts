// Pieces of TypeScript. Whatever a module says goes through here, so it stays text.

const LINE_WIDTH = 100;

export function stringLiteral(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `'${escaped}'`;
}

export const propertyName = (name: string) =>
  /^[a-z_]\w*$/i.test(name) ? name : stringLiteral(name);

export const pascalCase = (name: string) =>
  name.replace(/(?:^|[^a-z\d]+)([a-z\d]?)/gi, (_, first: string) => first.toUpperCase());

export const indent = (text: string) => text.replace(/^(?=.)/gm, '  ');

/** Text for a comment: it can neither end the comment nor start a tag such as `@ts-ignore`. */
export const commentText = (text: string) =>
  text.replaceAll('*/', '*\\/').replace(/(?<!\w)@/g, '\\@');

/** With its line end, or nothing if there is nothing to say. */
export function docComment(paragraphs: readonly (string | false | undefined)[]): string {
  const text = paragraphs.filter(Boolean).join('\n').trim();
  if (!text) return '';
  const lines = text.split(/\r\n|[\n\r\u2028\u2029]/);
  if (lines.length === 1) return `/** ${text} */\n`;
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}

export function objectType(
  members: readonly string[],
  whenEmpty = 'Record<string, never>',
): string {
  return members.length > 0 ? `{\n${indent(members.join('\n'))}\n}` : whenEmpty;
}

export const unionType = (alternatives: readonly string[]) =>
  [...new Set(alternatives)].join(' | ') || 'never';

/** Like `unionType`, broken into full lines if it is long. */
export function wrappedUnionType(alternatives: readonly string[]): string {
  const short = unionType(alternatives);
  if (short.length < LINE_WIDTH / 2) return short;
  let text = '';
  let room = 0;
  for (const alternative of alternatives) {
    const piece = ` | ${alternative}`;
    if (piece.length > room) [text, room] = [`${text}\n `, LINE_WIDTH - 1];
    text += piece;
    room -= piece.length;
  }
  return text;
}
