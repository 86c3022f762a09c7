// A real server's data seldom fits its modules in every node, and a stand-in starts only on data that does.
import { isProtocols } from '../../datastore/tree/protocol-data.js';
import { formatPath } from '../../yang/data/path.js';
import { checkFile } from '../../yang/document/check-file.js';
import { throwIfAny } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import { Validator } from '../../yang/validation/validator.js';
import { formatXmlContent, parseXml, type XmlElement } from '../../yang/xml/element.js';
import { NETCONF_NAMESPACE } from '../../yang/xml/namespaces.js';
import { isBlank } from '../../yang/xml/sink.js';

/** The content of a reply as a document, less the elements at fault, with a sentence on each. */
export function fitData(schema: Schema, data: string, type: 'config' | 'state') {
  const validator = new Validator(schema);
  const tag = type === 'config' ? 'config' : 'data';
  const reply = parseXml(`<${tag} xmlns="${NETCONF_NAMESPACE}">${data}</${tag}>`);
  const isAgents = ({ namespace }: XmlElement) => {
    const name = schema.moduleWithNamespace(namespace)?.name ?? '';
    return type === 'state' && (isProtocols(name) || name === 'ietf-yang-schema-mount');
  };
  let text = format(reply, new Set(reply.children.filter(isAgents)));
  const faults: string[] = [];
  // To take out one element may leave another without its key or its target.
  for (;;) {
    const source = { text, encoding: 'xml', file: undefined } as const;
    const found = checkFile(validator, source, { type, partial: type === 'state' });
    if (found.length === 0) return { text, faults };
    const root = parseXml(text);
    const culprits = new Map(
      found.map((fault) => [elementAt(root, fault.position?.line ?? 0), fault]),
    );
    culprits.delete(root);
    for (const [{ name }, { path, message }] of culprits) {
      faults.push(`Left out <${name}>${path?.length ? ` at ${formatPath(path)}` : ''}. ${message}`);
    }
    const rest = format(root, new Set(culprits.keys()));
    if (rest === text) throwIfAny(found);
    text = rest;
  }
}

/** Each element begins a line. */
function elementAt(parent: XmlElement, line: number): XmlElement {
  const child = parent.children.findLast((each) => each.line <= line);
  return child ? elementAt(child, line) : parent;
}

function format(root: XmlElement, omitted: ReadonlySet<XmlElement>): string {
  const layOut = (element: XmlElement, margin: string): XmlElement => {
    // Text is a value, or part of an anyxml: either way it stays as it is.
    if (element.children.length === 0 || !isBlank(element.text)) return element;
    const inner = `${margin}  `;
    const kept = element.children.filter((child) => !omitted.has(child));
    const lines = kept.flatMap((child) => [inner, layOut(child, inner)]);
    return { ...element, content: lines.length > 0 ? [...lines, margin] : [] };
  };
  return `${formatXmlContent([layOut(root, '\n')])}\n`;
}
