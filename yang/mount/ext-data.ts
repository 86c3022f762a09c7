// What says which schema is mounted where: `schema-mounts` (RFC 8528 3.3) beside a YANG library, as
// in the file that yanglint's --ext-data takes. It is read before any schema exists.
import type { SourceFile } from '../document/source-file.js';
import { YangError } from '../error.js';
import type { JsonCursor } from '../json/cursor.js';
import { JsonText } from '../json/text-cursor.js';
import { closestName, didYouMean } from '../suggest.js';
import type { SourcePosition } from '../syntax/position.js';
import { localName } from '../types/explain.js';
import { parseXmlContent, type XmlElement } from '../xml/element.js';

/** A node of either encoding, without its module. */
export interface Item {
  readonly name: string;
  readonly text: string;
  readonly children: readonly Item[];
  readonly position: SourcePosition;
}

export interface MountEntry {
  readonly module: string;
  readonly label: string;
  readonly config: boolean;
  readonly isInline: boolean;
  readonly parentReferences: readonly Item[];
  readonly namespaces: Readonly<Record<string, string>>;
  readonly position: SourcePosition;
}

const ENVELOPES = ['rpc-reply', 'data'];

/** The top of the file. Throws a YangError. */
export function readExtData({ text, encoding, file, origin }: SourceFile): Item {
  const position = { file, line: 1, column: 1 };
  let children: readonly Item[];
  if (encoding === 'xml') {
    const content = parseXmlContent(text, { file, origin });
    children = content.flatMap((each) => (typeof each === 'string' ? [] : itemOfXml(each, file)));
  } else {
    children =
      JsonText.read(text, (cursor) => itemsOfJson('', cursor, position), { file, origin })[0]
        ?.children ?? [];
  }
  let top: Item = { name: '', text: '', children, position };
  for (const name of ENVELOPES) top = itemIn(top, name) ?? top;
  if (mountEntriesIn(top).length > 0) return top;
  return refuse(
    top,
    'This names no mount point: it needs "schema-mounts" with a "mount-point" in it.',
  );
}

function itemOfXml({ name, text, children, line, column }: XmlElement, file?: string): Item {
  const items = children.map((child) => itemOfXml(child, file));
  return { name, text: text.trim(), children: items, position: { file, line, column } };
}

function itemsOfJson(name: string, cursor: JsonCursor, outer: SourcePosition): Item[] {
  const { line, column } = cursor.place() ?? outer;
  const position = { file: outer.file, line, column };
  const items: Item[] = [];
  const kind = cursor.kind();
  if (kind === 'scalar') return [{ name, text: String(cursor.scalar()), children: [], position }];
  const add = (member: string) => {
    for (const item of itemsOfJson(member, cursor, position)) items.push(item);
  };
  if (kind === 'array') {
    cursor.items(() => add(name));
    return items;
  }
  cursor.members((member) => (member[0] === '@' ? cursor.skip() : add(localName(member))));
  return [{ name, text: '', children: items, position }];
}

export const itemsIn = (parent: Item | undefined, name: string): Item[] =>
  parent?.children.filter((child) => child.name === name) ?? [];

export const itemIn = (parent: Item | undefined, name: string): Item | undefined =>
  itemsIn(parent, name)[0];

export function requiredText(parent: Item, name: string): string {
  return itemIn(parent, name)?.text || refuse(parent, `"${parent.name}" lacks its "${name}".`);
}

export function refuse(
  { position }: { readonly position: SourcePosition },
  message: string,
): never {
  throw new YangError({ tag: 'invalid-value', message, position });
}

/** A name that is misspelt would otherwise change the schema in silence. */
export function checkNames(parent: Item | undefined, known: readonly string[]): void {
  const stray = parent?.children.find(({ name }) => !known.includes(name));
  if (!stray) return;
  const advice = didYouMean(closestName(stray.name, known));
  refuse(stray, `There is no node "${stray.name}" in "${parent?.name}".${advice}`);
}

/** Those of the `schema-mounts` in `parent`. */
export function mountEntriesIn(parent: Item | undefined): MountEntry[] {
  const mounts = itemIn(parent, 'schema-mounts');
  checkNames(mounts, ['namespace', 'mount-point']);
  const namespaces = Object.fromEntries(
    itemsIn(mounts, 'namespace').map((each) => [
      requiredText(each, 'prefix'),
      requiredText(each, 'uri'),
    ]),
  );
  const entries = itemsIn(mounts, 'mount-point').map((item) => entryOf(item, namespaces));
  const again = entries.find(
    (entry) =>
      entry !==
      entries.find(({ module, label }) => module === entry.module && label === entry.label),
  );
  return again ? refuse(again, `The mount point "${again.label}" is given twice.`) : entries;
}

function entryOf(item: Item, namespaces: MountEntry['namespaces']): MountEntry {
  checkNames(item, ['module', 'label', 'config', 'inline', 'shared-schema']);
  const [inline, shared] = [itemIn(item, 'inline'), itemIn(item, 'shared-schema')];
  if (!inline === !shared) refuse(item, 'A "mount-point" has either "inline" or "shared-schema".');
  checkNames(inline, []);
  checkNames(shared, ['parent-reference']);
  const config = itemIn(item, 'config')?.text ?? 'true';
  if (config !== 'true' && config !== 'false')
    refuse(item, `"config" is true or false, not "${config}".`);
  return {
    module: requiredText(item, 'module'),
    label: requiredText(item, 'label'),
    config: config === 'true',
    isInline: inline !== undefined,
    parentReferences: itemsIn(shared, 'parent-reference'),
    namespaces,
    position: item.position,
  };
}
