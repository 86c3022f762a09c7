// Converts the content of anydata and anyxml to the other encoding, where that loses nothing. Every
// name must be in a known module. Where the schema also has the node, it tells lists from
// containers and gives values their types; elsewhere all values are strings.
import type { JsonCursor } from '../json/cursor.js';
import { JsonText } from '../json/text-cursor.js';
import type { AnySchema, BranchSchema, DataSchema, Module, Schema } from '../schema/schema.js';
import { moduleNameContext } from '../types/context.js';
import { Rejection } from '../types/rejection.js';
import { XmlValueContext } from '../xml/data-sink.js';
import { parseXmlContent, type XmlElement } from '../xml/element.js';
import { escapeText, formatDeclaration } from '../xml/escape.js';
import { Prefixes } from '../xml/prefixes.js';
import { isBlank } from '../xml/sink.js';

const MEMBER_NAME = /^(?:([A-Za-z_][\w.-]*):)?([A-Za-z_][\w.-]*)$/;
const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
/** The text was within the limit when it was read. */
const UNLIMITED = { maxDepth: Infinity };

const LONGEST_LIST_NAME = 256;

/** RFC 7951 6.9. */
const isEmptyValue = (cursor: JsonCursor) =>
  (cursor.extent?.(2).values ?? 0) <= 2 && cursor.fork().text() === '[null]';

const asParent = (node?: DataSchema) => (node && 'dataChildren' in node ? node : undefined);

/** Undefined if JSON cannot express the content. */
export function xmlToJson(schema: Schema, node: AnySchema, xml: string): string | undefined {
  const content = parseXmlContent(xml, UNLIMITED);
  const elements = content.filter((item) => typeof item !== 'string');
  const text = content.filter((item) => typeof item === 'string').join('');
  if (elements.length === 0 && text !== '') return JSON.stringify(text);
  return isBlank(text) ? objectFor(schema, elements, schema.root, node.module) : undefined;
}

function objectFor(
  schema: Schema,
  elements: readonly XmlElement[],
  parent: BranchSchema | undefined,
  inherited: Module,
): string | undefined {
  const members = new Map<string, { node: DataSchema | undefined; values: string[] }>();
  let previous: string | undefined;
  for (const element of elements) {
    const module = schema.moduleWithNamespace(element.namespace);
    if (!module || element.attributes.length > 0 || !MEMBER_NAME.test(element.name)) return;
    const node = parent?.dataChild(module.name, element.name);
    const name = module === inherited ? element.name : `${module.name}:${element.name}`;
    const value = valueFor(schema, element, node, module);
    // An array cannot keep the places of elements that others stand between.
    if (value === undefined || (!node && name !== previous && members.has(name))) return;
    const member = members.get(name) ?? { node, values: [] };
    member.values.push(value);
    members.set(name, member);
    previous = name;
  }
  const texts = [...members].map(([name, { node, values }]) => {
    const repeats = values.length > 1 || node?.kind === 'list' || node?.kind === 'leaf-list';
    return `"${name}":${repeats ? `[${values.join()}]` : values.join()}`;
  });
  return `{${texts.join()}}`;
}

function valueFor(
  schema: Schema,
  element: XmlElement,
  node: DataSchema | undefined,
  module: Module,
) {
  const { children, text, scope } = element;
  if (children.length > 0 || (asParent(node) && isBlank(text))) {
    return isBlank(text) ? objectFor(schema, children, asParent(node), module) : undefined;
  }
  if (node && 'type' in node) {
    const value = node.type.parse(text, new XmlValueContext(schema, scope));
    if (!(value instanceof Rejection)) return value === null ? '[null]' : JSON.stringify(value);
  }
  const prefixes = text.split(':').slice(0, -1);
  const usesPrefix = prefixes.some((part) => scope.lookup(part.split(/[^\w.-]/).pop() || ':'));
  return usesPrefix ? undefined : JSON.stringify(text);
}

/** Undefined if XML cannot express the content. */
export function jsonToXml(schema: Schema, node: AnySchema, json: string): string | undefined {
  let isExpressible = true;
  const giveUp = (cursor: JsonCursor) => {
    isExpressible = false;
    cursor.skip();
    return '';
  };

  function textFor(cursor: JsonCursor, leaf: DataSchema | undefined, prefixes: Prefixes): string {
    const input = cursor.fork().scalar();
    if (input === null || NOT_IN_XML.test(String(input))) return giveUp(cursor);
    const written = cursor.text();
    if (leaf && 'type' in leaf) {
      const value = leaf.type.parse(input, moduleNameContext('json', schema, leaf.module));
      if (!(value instanceof Rejection)) {
        return escapeText(leaf.type.format(value, prefixes.of, schema));
      }
    }
    return typeof input === 'string' ? escapeText(input) : written;
  }

  function elementsFor(cursor: JsonCursor, parent?: BranchSchema, outer?: Module): string {
    let xml = '';
    cursor.members((member) => {
      const [, qualifier, name] = MEMBER_NAME.exec(member) ?? [];
      const module = qualifier ? schema.moduleNamed(qualifier) : (outer ?? node.module);
      if (!module || !name) return giveUp(cursor);
      const child = parent?.dataChild(module.name, name);
      const start = module === outer ? name : name + formatDeclaration('', module.namespace);
      const addElement = () => {
        const prefixes = new Prefixes();
        const kind = cursor.kind();
        let content = '';
        if (kind === 'object') content = elementsFor(cursor, asParent(child), module);
        else if (kind === 'scalar') content = textFor(cursor, child, prefixes);
        else if (cursor.text() !== '[null]') isExpressible = false;
        xml += `<${start}${prefixes.declarations}${content === '' ? '/' : `>${content}</${name}`}>`;
      };
      const isList = cursor.kind() === 'array' && !isEmptyValue(cursor);
      // Each entry would repeat the name.
      if (isList && name.length > LONGEST_LIST_NAME) return giveUp(cursor);
      return isList ? cursor.items(addElement) : addElement();
    });
    return xml;
  }

  const convert = (cursor: JsonCursor) => {
    if (cursor.kind() === 'object') return elementsFor(cursor, schema.root);
    const isText = json.startsWith('"') && json !== '""';
    return isText ? textFor(cursor, undefined, new Prefixes()) : giveUp(cursor);
  };
  const xml = JsonText.read(json, convert, UNLIMITED);
  return isExpressible ? xml : undefined;
}
