import { TEXT } from '../arguments/checks.js';
import { YangError } from '../error.js';
import { childrenOf, nodeAtPath } from '../schema/navigate.js';
import type { LeafListSchema, ListSchema, Module, Schema, SchemaNode } from '../schema/schema.js';
import { pathOf, typeView } from './type-view.js';
import type { KindView, ModuleView, NodeView, SchemaView } from './types.js';

const repetitionOf = ({
  orderedByUser,
  minElements,
  maxElements,
}: ListSchema | LeafListSchema) => ({
  orderedByUser,
  minElements,
  maxElements: maxElements === Infinity ? undefined : maxElements,
});

function kindView(node: SchemaNode): KindView {
  const { kind } = node;
  switch (kind) {
    case 'container':
      return { kind, presence: node.presence };
    case 'list':
      return { kind, keys: node.keys.map(({ name }) => name), ...repetitionOf(node) };
    case 'leaf': {
      const { isKey, mandatory, units, type } = node;
      return {
        kind,
        isKey,
        mandatory,
        default: node.default ?? undefined,
        units,
        type: typeView(type),
      };
    }
    case 'leaf-list': {
      const defaults = node.defaults.filter((value) => value !== null);
      return {
        kind,
        defaults,
        units: node.units,
        type: typeView(node.type),
        ...repetitionOf(node),
      };
    }
    case 'choice':
      return { kind, mandatory: node.mandatory, defaultCase: node.defaultCase?.name };
    case 'anydata':
    case 'anyxml':
      return { kind, mandatory: node.mandatory };
    default:
      return { kind };
  }
}

function moduleView(module: Module): ModuleView {
  const { name, revision, namespace, prefix, description, implemented } = module;
  const features = [...module.features].flatMap(([feature, isOn]) => (isOn ? feature : []));
  return { name, revision, namespace, prefix, description, implemented, features };
}

function* walk(nodes: readonly NodeView[]): Generator<NodeView, void> {
  for (const node of nodes) {
    yield node;
    yield* walk(node.children);
  }
}

/** Each node has one view, made when it is first reached. Nothing in it belongs to the schema. */
export function schemaView(schema: Schema): SchemaView {
  const views = new Map<SchemaNode, NodeView>();

  function viewOf(node: SchemaNode): NodeView {
    const known = views.get(node);
    if (known) return known;
    let children: NodeView[] | undefined;
    const view: NodeView = {
      name: node.name,
      module: node.module.name,
      path: pathOf(node),
      ...kindView(node),
      config: node.config,
      status: node.status,
      description: node.description,
      when: node.whens.map(({ expression }) => expression.text),
      must: 'musts' in node ? node.musts.map(({ expression }) => expression.text) : [],
      extensions: node.extensions.map(({ module, name, argument }) => ({ module, name, argument })),
      get children() {
        return (children ??= childrenOf(node).map(viewOf));
      },
    };
    const parent = node.parent.kind === 'root' ? undefined : viewOf(node.parent);
    views.set(node, Object.freeze(Object.defineProperty(view, 'parent', { value: parent })));
    return view;
  }

  const children = childrenOf(schema.root).map(viewOf);
  return {
    modules: schema.modules.map(moduleView),
    children,
    walk: () => walk(children),
    find(path) {
      TEXT(path, 'find: the path');
      try {
        const view = viewOf(nodeAtPath(schema, String(path)));
        // A shorthand case has the name of its node (RFC 7950 7.9.2).
        return view.parent?.path === path ? view.parent : view;
      } catch (error) {
        if (error instanceof YangError) return undefined;
        throw error;
      }
    },
  };
}
