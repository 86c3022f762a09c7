import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { SchemaNode } from '../../../../yang/schema/schema.js';
import { lineageOf } from '../../../../yang/schema/navigate.js';
import { useSession } from '../session.js';
import { typeSummary } from '../../../../yang/types/describe.js';
import { schemaLink } from './describe.js';
import { shownChildrenOf } from './search.js';

export function NodeLabel({ node }: { node: SchemaNode }) {
  const isForeign = node.parent.kind === 'root' || node.parent.module !== node.module;
  const isState = 'slot' in node && !node.config && isInDatastore(node);
  return (
    <>
      <span>{node.name}</span>
      <small class="muted grow">{isForeign && node.module.name}</small>
      {isState && <small class="badge idle">state</small>}
      <small class="muted mono">{'type' in node ? typeSummary(node.type) : node.kind}</small>
    </>
  );
}

export const isInDatastore = (node: SchemaNode) =>
  lineageOf(node).every(({ kind }) => !['rpc', 'action', 'notification'].includes(kind));

/** It takes the keys of a tree in the ARIA Authoring Practices. */
export function SchemaTree({ selected }: { selected?: SchemaNode }) {
  const { root } = useSession().schema;
  const [opened, setOpened] = useState<ReadonlySet<SchemaNode>>(new Set());
  const tree = useRef<HTMLDivElement>(null);
  const ancestors = selected ? lineageOf(selected).slice(0, -1) : [];
  const isOpen = (node: SchemaNode) => opened.has(node) || ancestors.includes(node);

  const rowsOf = (node: SchemaNode): SchemaNode[] => [
    node,
    ...(isOpen(node) ? shownChildrenOf(node).flatMap(rowsOf) : []),
  ];
  const rows = shownChildrenOf(root).flatMap(rowsOf);

  const select = (node?: SchemaNode) => {
    setOpened((all) => new Set([...all, ...ancestors]));
    if (node) location.replace(schemaLink(node));
  };
  const toggle = (node: SchemaNode) =>
    setOpened((all) => new Set(isOpen(node) ? [...all].filter((n) => n !== node) : [...all, node]));

  useLayoutEffect(() => {
    const row = tree.current?.querySelector<HTMLElement>('[aria-selected=true]');
    row?.scrollIntoView({ block: 'nearest' });
    if (tree.current?.contains(document.activeElement)) row?.focus();
  }, [selected]);

  const onKey = (event: KeyboardEvent, node: SchemaNode, index: number) => {
    const { parent } = node;
    const action = {
      ArrowDown: () => select(rows[index + 1]),
      ArrowUp: () => select(rows[index - 1]),
      ArrowRight: () => (isOpen(node) ? select(shownChildrenOf(node)[0]) : toggle(node)),
      ArrowLeft: () =>
        isOpen(node) && shownChildrenOf(node).length > 0
          ? toggle(node)
          : parent.kind !== 'root' && select(parent),
      Home: () => select(rows[0]),
      End: () => select(rows.at(-1)),
      Enter: () => (node === selected ? toggle(node) : select(node)),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  };

  return (
    <div ref={tree} class="scroll" role="tree" aria-label="Schema">
      {rows.map((node, index) => {
        const level = lineageOf(node).length;
        return (
          <div
            key={node}
            class="item bar"
            role="treeitem"
            style={{ '--level': level }}
            tabIndex={node === (selected ?? rows[0]) ? 0 : -1}
            aria-level={level}
            aria-selected={node === selected}
            aria-expanded={shownChildrenOf(node).length > 0 ? isOpen(node) : undefined}
            onKeyDown={(event) => onKey(event, node, index)}
            onClick={() => {
              select(node);
              toggle(node);
            }}
          >
            <NodeLabel node={node} />
          </div>
        );
      })}
    </div>
  );
}
