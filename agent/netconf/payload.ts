import type { Filter } from '../../datastore/filters/filter.js';
import { subtreeFilter } from '../../datastore/filters/subtree.js';
import { xpathFilter } from '../../datastore/filters/xpath.js';
import { BranchBuilder } from '../../yang/codec/branch-builder.js';
import { Decoding } from '../../yang/codec/decoding.js';
import { type DefaultOperation, EditBuilder } from '../../yang/codec/edit-builder.js';
import type { Branch } from '../../yang/data/tree.js';
import type { Edit } from '../../yang/edit/edit.js';
import { type ErrorTag, YangError } from '../../yang/error.js';
import type { AnySchema, OperationSchema, Schema } from '../../yang/schema/schema.js';
import { DataSink } from '../../yang/xml/data-sink.js';
import { elementSink, type XmlElement } from '../../yang/xml/element.js';
import type { NamespaceScope } from '../../yang/xml/namespaces.js';
import type { XmlSink, XmlTag } from '../../yang/xml/sink.js';
import { BYTES_PER_PARSED_CHARACTER, BYTES_PER_XML_ELEMENT } from '../../yang/codec/costs.js';
import type { Admission } from '../serving/admission.js';

/** The `<config>` or `<filter>` of a protocol operation. A configuration is decoded as it comes. */
export class Payload {
  /** Whether a configuration has begun that is to be written. */
  isWrite = false;
  /** The prefixes that each `select` of `<partial-lock>` may use. Its type is only `string`. */
  readonly scopesOfSelects: NamespaceScope[] = [];
  private config: BranchBuilder | undefined;
  private filterElement: XmlElement | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly admission: Admission,
  ) {}

  /** The sink for an anyxml parameter, if it is one of these. */
  take(operation: OperationSchema, { name }: AnySchema, tag: XmlTag): XmlSink | undefined {
    const { admission } = this;
    if (name === 'filter' || name === 'subtree-filter') {
      const charge = ({ attributes }: XmlTag) =>
        admission.charge((1 + attributes.length) * BYTES_PER_XML_ELEMENT);
      return elementSink(tag, (element) => (this.filterElement = element), charge);
    }
    if (name !== 'config') return undefined;
    if (attributeOf(tag, 'operation') !== undefined) {
      const message =
        '<config> takes no "operation": put it on a node, or use <default-operation>.';
      refuseAttribute('unknown-attribute', 'operation', tag, message);
    }
    return new DataSink(this.builderFor(operation));
  }

  /** What the operation's configuration is to be decoded into. */
  builderFor(operation: OperationSchema): BranchBuilder {
    const { schema, admission } = this;
    this.isWrite = operation.name !== 'validate';
    const options = this.isWrite ? admission.decodingOfEdits : admission.decoding;
    this.config = operation.name.startsWith('edit-')
      ? EditBuilder.create(schema, options)
      : new BranchBuilder(new Decoding(schema, { ...options, configOnly: true }), schema.root);
    return this.config;
  }

  /** Passes the parameters of `<partial-lock>` on to `sink`. */
  notingScopes(sink: XmlSink): XmlSink {
    return {
      open: (tag) => (this.scopesOfSelects.push(tag.scope), sink.open(tag)),
      text: (text) => sink.text?.(text),
      close: () => sink.close?.(),
    };
  }

  /** For `<edit-config>` and `<edit-data>`. */
  edits(defaultOperation: DefaultOperation | undefined): Edit[] {
    return (this.config as EditBuilder).edits(defaultOperation);
  }

  /** For `<copy-config>` and `<validate>`. */
  configuration(): Branch | undefined {
    this.config?.decoding.throwIfFailed();
    return this.config?.build();
  }

  /** RFC 6241 6.1, 8.9. */
  filter(): Filter | undefined {
    const { schema, filterElement: element } = this;
    if (!element) return undefined;
    const select = attributeOf(element, 'select');
    const type = attributeOf(element, 'type') ?? 'subtree';
    if (type === 'xpath') {
      if (select !== undefined) {
        this.admission.charge(select.length * BYTES_PER_PARSED_CHARACTER);
        return xpathFilter(select, schema, (prefix) => element.scope.lookup(prefix));
      }
      refuseAttribute('missing-attribute', 'select', element, 'An XPath filter needs "select".');
    }
    if (type !== 'subtree') {
      const message = `The type of a filter is "subtree" or "xpath", not "${type}".`;
      refuseAttribute('bad-attribute', 'type', element, message);
    }
    if (select !== undefined) {
      refuseAttribute('bad-attribute', 'select', element, '"select" needs type="xpath".');
    }
    return subtreeFilter(element.children, schema);
  }
}

/** In any namespace: clients write `type` and `nc:type` alike. */
const attributeOf = ({ attributes }: XmlTag, name: string) =>
  attributes.find((attribute) => attribute.name === name)?.value;

function refuseAttribute(tag: ErrorTag, name: string, element: XmlTag, message: string): never {
  const info = { badAttribute: name, badElement: element.name };
  throw new YangError({ tag, layer: 'protocol', message, info });
}
