// An outline as text: an item a line, sorted, indented by its depth, with its facets in YAML.
import { createHash } from 'node:crypto';
import { parse, stringify } from 'yaml';
import type { Item, Outline } from '../../../yang/revisions/outline.js';

const ONE_LINE = { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 } as const;

/** Patterns are only compared for equality, and those of addresses would fill the record. */
const short = (pattern: string) =>
  pattern.length <= 40
    ? pattern
    : `sha256-${createHash('sha256').update(pattern).digest('hex').slice(0, 8)}`;

/** As it is recorded. */
export function abridged(outline: Outline): Outline {
  const shorten = (text: string) =>
    text.replace(/^(not )?(.*)$/s, (_, not = '', rest) => not + short(rest));
  const itemOf = ({ facets, children }: Item): Item => {
    const type = facets.type?.map((each) => ({ ...each, patterns: each.patterns?.map(shorten) }));
    return { facets: { ...facets, type }, children: abridged(children) };
  };
  return Object.fromEntries(Object.entries(outline).map(([name, item]) => [name, itemOf(item)]));
}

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
