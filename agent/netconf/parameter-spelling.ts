// What real clients send as parameters of the protocol's own operations.
import { YangError } from '../../yang/error.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/nodes.js';
import { NamespaceScope, NETCONF_NAMESPACE } from '../../yang/xml/namespaces.js';
import type { XmlSink, XmlTag } from '../../yang/xml/sink.js';

/** Parameters that several operations share, which clients write as they do for `<get>`. */
const CUSTOMARY_NAMESPACES = new Map([
  ['filter', NETCONF_NAMESPACE],
  ['config', NETCONF_NAMESPACE],
  ['with-defaults', 'urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults'],
]);

/** Parameters of RFC 6241 that a feature takes out of the schema. */
const WHY_ABSENT = new Map([
  ['url', 'The :url capability is not offered: send the configuration in <config>.'],
  ['startup', 'There is no startup datastore without --distinct-startup: running is always saved.'],
]);

/** Passes the children of `parent` on to `sink`, each in the namespace that was meant. */
export function forgivingSink(sink: XmlSink, parent: BranchSchema): XmlSink {
  return {
    open(tag) {
      const node = parent.dataChildren.find(({ name }) => name === tag.name);
      if (!node) refuseIfNotOffered(tag);
      const inner = sink.open(node ? respelled(tag, node) : tag);
      return node?.kind === 'container' ? forgivingSink(inner, node) : inner;
    },
    text: (text) => sink.text?.(text),
    close: () => sink.close?.(),
  };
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
