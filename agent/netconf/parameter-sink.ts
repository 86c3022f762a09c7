// The parameters of the protocol's own operations, as real clients send them.
import { YangError } from '../../yang/error.js';
import type { BranchSchema, DataSchema, Schema } from '../../yang/schema/schema.js';
import { NamespaceScope, NETCONF_NAMESPACE } from '../../yang/xml/namespaces.js';
import type { XmlSink, XmlTag } from '../../yang/xml/sink.js';
import { pageParameterSink } from './operations/pagination.js';

/** Parameters that several operations share, which clients write as they do for `<get>`. */
const CUSTOMARY_NAMESPACES = new Map([
  ['filter', NETCONF_NAMESPACE],
  ['config', NETCONF_NAMESPACE],
  ['with-defaults', 'urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults'],
]);

/** Parameters of RFC 6241 that a feature takes out of the schema. */
const WHY_ABSENT = new Map([
  [
    'url',
    'The :url capability is not offered without --url-dir: send the configuration in <config>.',
  ],
  ['startup', 'There is no startup datastore without --distinct-startup: running is always saved.'],
]);

/** Passes the children of `parent` on to `sink`, each in the namespace that was meant. */
export function parameterSink(
  sink: XmlSink,
  parent: BranchSchema,
  context: { readonly schema: Schema; readonly maxFilterElements: number },
): XmlSink {
  return intercepting(sink, (tag) => {
    const node = parent.dataChildren.find(({ name }) => name === tag.name);
    if (!node) refuseIfNotOffered(tag);
    const inner = sink.open(node ? respelled(tag, node) : tag);
    if (node?.kind === 'container') {
      const isPage = node.name === 'list-pagination';
      return parameterSink(
        isPage ? pageParameterSink(inner, context.schema) : inner,
        node,
        context,
      );
    }
    return node?.name.endsWith('filter') ? bounded(inner, context.maxFilterElements) : inner;
  });
}

/** For an operation of a user's module that came in no namespace, as its input then does. */
export function qualifyingSink(sink: XmlSink, parent: BranchSchema): XmlSink {
  return intercepting(sink, (tag) => {
    const node = parent.dataChildren.find(({ name }) => name === tag.name);
    if (!node || tag.namespace !== '') return sink.open(tag);
    const inner = sink.open({ ...tag, namespace: node.module.namespace });
    return 'dataChildren' in node ? qualifyingSink(inner, node) : inner;
  });
}

function intercepting(sink: XmlSink, open: XmlSink['open']): XmlSink {
  return { open, text: (text) => sink.text?.(text), close: () => sink.close?.() };
}

/** Unlike a configuration, a filter is held whole and planned in one go. */
function bounded(filter: XmlSink, limit: number): XmlSink {
  let count = 0;
  const counting = (sink: XmlSink): XmlSink =>
    intercepting(sink, (tag) => {
      if (++count <= limit) return counting(sink.open(tag));
      const message = `The filter has more than ${limit} elements, the limit "filter-elements".`;
      throw new YangError({ tag: 'too-big', layer: 'protocol', message });
    });
  return counting(filter);
}

function respelled(tag: XmlTag, node: DataSchema): XmlTag {
  const { namespace } = node.module;
  if (tag.namespace === '' || tag.namespace === CUSTOMARY_NAMESPACES.get(tag.name)) {
    return { ...tag, namespace };
  }
  // ncclient sends <ncm:format>yang</ncm:format>, with no default namespace for the identity.
  if (tag.name === 'format') {
    return { ...tag, scope: new NamespaceScope(new Map([['', namespace]]), tag.scope) };
  }
  return tag;
}

function refuseIfNotOffered({ name }: XmlTag): void {
  const message = WHY_ABSENT.get(name);
  if (message) throw new YangError({ tag: 'operation-not-supported', layer: 'protocol', message });
}
