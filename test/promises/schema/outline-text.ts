// An outline as text: an item a line, sorted, indented by its depth, with its facets in YAML.
import { parse, stringify } from 'yaml';
import type { Item, Outline } from './outline.js';

const ONE_LINE = { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 } as const;

export function printOutline(outline: Outline, indent = ''): string {
  const print = (name: string, { facets, children }: Item) =>
    `${indent}${name} ${stringify(facets, ONE_LINE)}${printOutline(children, `${indent}  `)}`;
  return Object.keys(outline)
    .sort()
    .map((name) => print(name, outline[name]!))
    .join('');
}

export function parseOutline(lines: readonly string[]): Outline {
  const levels: Record<string, Item>[] = [{}];
  for (const line of lines) {
    const [, indent = '', name = '', facets = ''] = /^( *)(\S+) (.*)$/.exec(line)!;
    const depth = indent.length / 2;
    levels[depth]![name] = { facets: parse(facets), children: (levels[depth + 1] = {}) };
  }
  return levels[0]!;
}
