// draft-ietf-netconf-list-pagination-nc.
import { type PageRequest, withSelfSpelledOut } from '../../../datastore/paging/request.js';
import type { Branch } from '../../../yang/data/tree.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { NamespaceScope } from '../../../yang/xml/namespaces.js';
import type { XmlSink, XmlTag } from '../../../yang/xml/sink.js';
import { valueIn } from '../../../datastore/tree/named-child.js';

export function pageRequestIn(input: Branch): PageRequest {
  const parameters = valueIn<Branch>(input, 'list-pagination');
  if (!parameters) return {};
  const unless = <T extends string | number>(name: string, nothing?: string) => {
    const value = valueIn<T>(parameters, name);
    return value === nothing ? undefined : value;
  };
  return {
    where: unless<string>('where', 'unfiltered'),
    sortBy: unless<string>('sort-by', 'none'),
    locale: unless<string>('locale'),
    direction: unless<'forwards' | 'backwards'>('direction'),
    cursor: unless<string>('cursor'),
    offset: unless<number>('offset'),
    limit: unless<number>('limit', 'unbounded'),
    sublistLimit: unless<number>('sublist-limit', 'unbounded'),
  };
}

/** For the children of `<list-pagination>`, two of which hold prefixes that their types cannot read. */
export function pageParameterSink(sink: XmlSink, schema: Schema): XmlSink {
  const open = (tag: XmlTag): XmlSink => {
    if (tag.name === 'where') {
      return rewriting(
        sink.open({ ...tag, scope: withOwnPrefixes(tag, schema) }),
        withSelfSpelledOut,
      );
    }
    if (tag.name !== 'sort-by') return sink.open(tag);
    const moduleOf = (prefix: string) => schema.moduleWithNamespace(tag.scope.lookup(prefix) ?? '');
    return rewriting(sink.open(tag), (text) =>
      text.trim().replace(/(?<![^/])[^/:]+(?=:)/g, (prefix) => moduleOf(prefix)?.name ?? prefix),
    );
  };
  return { open, text: (text) => sink.text?.(text), close: () => sink.close?.() };
}

/** The draft has a client use a module's own prefix without declaring it. */
function withOwnPrefixes({ scope }: XmlTag, schema: Schema): NamespaceScope {
  const free = schema.modules.filter(
    ({ prefix }) => !scope.lookup(prefix) && !schema.moduleNamed(prefix),
  );
  return new NamespaceScope(
    new Map(free.map(({ prefix, namespace }) => [prefix, namespace])),
    scope,
  );
}

function rewriting(sink: XmlSink, rewrite: (text: string) => string): XmlSink {
  let whole = '';
  return {
    open: (tag) => sink.open(tag),
    text: (text) => void (whole += text),
    close() {
      sink.text?.(rewrite(whole));
      sink.close?.();
    },
  };
}
