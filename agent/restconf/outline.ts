import type { Encoding } from '../../yang/codec/decoding.js';
import { formatPath, type PathPattern } from '../../yang/data/path.js';
import type { Schema } from '../../yang/schema/schema.js';
import { formatXmlPath } from '../../yang/types/instance-identifier.js';
import { escapeText } from '../../yang/xml/escape.js';
import {
  NETCONF_NAMESPACE,
  RESTCONF_NAMESPACE,
  YANG_NAMESPACE,
} from '../../yang/xml/namespaces.js';
import { Prefixes } from '../../yang/xml/prefixes.js';
import { XmlPrinter } from '../../yang/xml/write.js';

/**
 * One of the protocol's own small messages, which hold what no schema describes: `error-info`, or
 * a leaf for each RPC. Members are named as in RFC 7951; null is an empty leaf.
 */
export interface Outline {
  readonly [member: string]: Item | readonly Item[] | undefined;
}

type Item = string | number | null | PathItem | Outline;

/** An instance-identifier, which each encoding spells in its own way. */
export class PathItem {
  constructor(readonly path: PathPattern) {}

  toJSON(): string {
    return formatPath(this.path);
  }
}

/** These are known even if the modules are not loaded; `yang` is no module at all. */
const NAMESPACES = new Map([
  ['ietf-restconf', RESTCONF_NAMESPACE],
  ['ietf-yang-patch', 'urn:ietf:params:xml:ns:yang:ietf-yang-patch'],
  ['ietf-netconf', NETCONF_NAMESPACE],
  ['yang', YANG_NAMESPACE],
]);

export function writeOutline(schema: Schema, outline: Outline, encoding: Encoding): string[] {
  if (encoding === 'json') {
    const text = JSON.stringify(
      outline,
      (_, value: unknown) => (value === null ? EMPTY : value),
      2,
    );
    return [`${text}\n`];
  }
  const printer = new XmlPrinter(schema, { pretty: true });
  printMembers(schema, printer, outline, '');
  return [printer.text];
}

/** RFC 7951 6.9. JSON writes `undefined` in an array as null, without asking the replacer again. */
const EMPTY = [undefined];

function printMembers(schema: Schema, printer: XmlPrinter, outline: Outline, inherited: string) {
  for (const [member, content] of Object.entries(outline)) {
    const [name = '', module] = member.split(':').reverse();
    const namespace =
      (module && (NAMESPACES.get(module) ?? schema.moduleNamed(module)?.namespace)) ?? inherited;
    for (const item of content === undefined ? [] : [content].flat()) {
      if (item instanceof PathItem) {
        const prefixes = new Prefixes();
        const path = formatXmlPath(item.path, prefixes.of, schema);
        printer.element(name, namespace, prefixes.declarations, escapeText(path));
      } else if (typeof item === 'object' && item !== null) {
        printer.openElement(name, namespace);
        printMembers(schema, printer, item, namespace);
        printer.closeElement(name);
      } else {
        printer.element(name, namespace, '', escapeText(String(item ?? '')));
      }
    }
  }
}
