// XML, JSON and YAML, in lines that a terminal may be given and that still hold the same data.
import { printChildren } from '../../../yang/codec/print.js';
import type { Branch } from '../../../yang/data/tree.js';
import { writeJson } from '../../../yang/json/write.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { NETCONF_NAMESPACE } from '../../../yang/xml/namespaces.js';
import { XmlPrinter } from '../../../yang/xml/write.js';
import { yamlOf } from '../../../yang/yaml/write.js';
import { UNSAFE } from '../../cli/output.js';
import { linesOf } from './line.js';

const withReferences = (xml: string): string =>
  xml.replace(UNSAFE, (character) => `&#${character.charCodeAt(0)};`);

class SafeXmlPrinter extends XmlPrinter {
  override element(name: string, namespace: string, attributes: string, content: string): void {
    super.element(name, namespace, attributes, withReferences(content));
  }
}

export function xmlOf(schema: Schema, branch: Branch): Iterable<string> {
  const printer = new SafeXmlPrinter(schema, { pretty: true });
  const wrapper = branch.schema.kind === 'root' ? 'data' : 'rpc-reply';
  function* pieces() {
    printer.openElement(wrapper, NETCONF_NAMESPACE);
    yield* printChildren(branch, printer);
    printer.closeElement(wrapper);
    yield printer.text;
  }
  return linesOf(pieces());
}

/** What `paint` puts for a control character is JSON's own escape. */
export const jsonOf = (schema: Schema, branch: Branch): Iterable<string> =>
  linesOf(writeJson(schema, branch, { pretty: true }));

export const yamlLinesOf = (schema: Schema, branch: Branch): Iterable<string> =>
  linesOf(yamlOf(writeJson(schema, branch)));
