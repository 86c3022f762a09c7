// One node's line of a tree diagram (RFC 8340 2.6), and the bars that join the lines.
import type { Module, RootSchema, SchemaNode } from '../schema/schema.js';
import { childrenOf, lineageOf } from '../schema/navigate.js';

export interface View {
  /** Whose diagram it is: other modules' nodes get a prefix. */
  readonly module: Module;
  /** Nodes outside it, in a template, are neither configuration nor state. */
  readonly datastore: RootSchema;
  readonly depth: number;
  readonly shows: (node: SchemaNode) => boolean;
}

const STATUS = { current: '+', deprecated: 'x', obsolete: 'o' };
const INDENT = 3;

export function nodeLines(nodes: readonly SchemaNode[], margin: string, view: View): string[] {
  const lines: string[] = [];
  const print = (siblings: readonly SchemaNode[], bars: string, level: number, width?: number) => {
    const shown = siblings.filter((node) => isShown(node, view));
    if (shown.length > 0 && level > view.depth) {
      lines.push(`${bars}...`);
      return;
    }
    const column = width ?? widthOf(shown, view);
    shown.forEach((node, index) => {
      lines.push(bars + lineOf(node, column, view));
      const inner = bars + (index < shown.length - 1 ? '|' : '').padEnd(INDENT);
      // The types inside a choice line up with those of its siblings.
      print(childrenOf(node), inner, level + 1, isTransparent(node) ? column - INDENT : undefined);
    });
  };
  print(nodes, margin, 1);
  return lines;
}

function isShown(node: SchemaNode, view: View): boolean {
  const empty = (node.kind === 'input' || node.kind === 'output') && node.children.length === 0;
  return !empty && view.shows(node);
}

const isTransparent = ({ kind }: SchemaNode) => kind === 'choice' || kind === 'case';

function widthOf(nodes: readonly SchemaNode[], view: View): number {
  const width = (node: SchemaNode) =>
    isTransparent(node) ? INDENT + widthOf(childrenOf(node), view) : nameOf(node, view).length;
  return nodes.reduce((widest, node) => Math.max(widest, width(node)), 0);
}

function nameOf({ name, module }: SchemaNode, view: View): string {
  return module === view.module ? name : `${module.prefix}:${name}`;
}

function lineOf(node: SchemaNode, width: number, view: View): string {
  const name = nameOf(node, view);
  const type = typeOf(node);
  const mounted = 'slot' in node && node.module.mount?.point === node.dataParent ? '/' : '';
  const label = isTransparent(node)
    ? `(${name})${optionsOf(node)}`
    : name + mounted + optionsOf(node);
  const body = type === undefined ? label : `${label.padEnd(width + 1)}   ${type}`;
  const features = node.ifFeatures.length > 0 ? ` {${node.ifFeatures.join(',')}}?` : '';
  const flags = node.kind === 'case' ? ':' : `${flagsOf(node, view)} `;
  return `${STATUS[node.status]}--${flags}${body}${features.replace(/\s+/g, ' ')}`;
}

function flagsOf(node: SchemaNode, view: View): string {
  if ('input' in node) return '-x';
  if (node.kind === 'notification') return '-n';
  if (
    node.extensions.some(
      ({ module, name }) => module === 'ietf-yang-schema-mount' && name === 'mount-point',
    )
  ) {
    return 'mp';
  }
  if (node.config) return 'rw';
  const lineage = lineageOf(node);
  if (lineage.some(({ kind }) => kind === 'input')) return '-w';
  return lineage[0]?.parent === view.datastore ? 'ro' : '';
}

function optionsOf(node: SchemaNode): string {
  switch (node.kind) {
    case 'container':
      return node.presence ? '!' : '';
    case 'leaf-list':
      return '*';
    case 'list':
      return node.keys.length > 0 ? `* [${node.keys.map(({ name }) => name).join(' ')}]` : '*';
    case 'leaf':
      return node.mandatory || node.isKey ? '' : '?';
    default:
      return 'mandatory' in node && !node.mandatory ? '?' : '';
  }
}

function typeOf(node: SchemaNode): string | undefined {
  if (node.kind === 'anydata' || node.kind === 'anyxml') return `<${node.kind}>`;
  if (!('type' in node)) return undefined;
  const { type, typeName, module } = node;
  if (type.kind !== 'leafref' || typeName !== 'leafref') return typeName;
  return `-> ${withoutNeedlessPrefixes(type.path.text, module.prefix)}`;
}

/** A step keeps its prefix only where that differs from the one before. */
function withoutNeedlessPrefixes(path: string, ownPrefix: string): string {
  let current = ownPrefix;
  return path
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/\[[^\]]*\]|([\w.-]+):/g, (whole, prefix?: string) => {
      if (prefix === current) return '';
      current = prefix ?? current;
      return whole;
    });
}
