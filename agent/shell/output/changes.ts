import type { PathStep } from '../../../yang/data/path.js';
import type { Instance } from '../../../yang/data/tree.js';
import { differenceOf } from '../../../yang/document/write-changes.js';
import type { Change } from '../../../yang/edit/diff.js';
import type { Placement } from '../../../yang/edit/edit.js';
import type { DataSchema, Schema } from '../../../yang/schema/schema.js';
import { yamlOf } from '../../../yang/yaml/write.js';
import { formatKeys, formatWords } from '../language/paths.js';
import type { Format } from './data.js';
import { linesOf, type Line, type Lines, styled } from './line.js';
import { setLinesOfNode, treeOfNode } from './statements.js';

export const CHANGE_FORMATS = ['tree', 'set', 'json', 'yaml'] as const;

export function formatChanges(schema: Schema, changes: readonly Change[], format?: Format): Lines {
  if (format?.name === 'set') return asCommands(schema, changes);
  if (format?.name === 'yaml') return linesOf(yamlOf(asJson(changes)));
  return format?.name === 'json' ? asJson(changes) : asDiff(schema, changes);
}

function placeOf(schema: Schema, { node }: PathStep, placement: Placement): string {
  const point = 'point' in placement ? formatKeys(schema, { node, keys: placement.point }) : [];
  return [placement.where, ...point].join(' ');
}

function* asDiff(schema: Schema, changes: readonly Change[]): Generator<Line, void> {
  let heading;
  for (const { kind, path, before, after, placement } of changes) {
    const step = path.at(-1) as PathStep;
    const place = `[${`edit ${formatWords(schema, path.slice(0, -1))}`.trimEnd()}]`;
    if (place !== heading) yield styled('heading', (heading = place));
    const side = (content: Instance | undefined, indent: string) =>
      content === undefined || kind === 'move'
        ? []
        : treeOfNode(schema, step.node as DataSchema, content, indent);
    for (const line of side(before, '- ')) yield styled('bad', line);
    for (const line of side(after, '+ ')) yield styled('good', line);
    if (placement)
      yield styled('warn', `> ${formatWords(schema, [step])} ${placeOf(schema, step, placement)}`);
  }
}

function* asCommands(schema: Schema, changes: readonly Change[]): Generator<string, void> {
  for (const { kind, path, after, placement } of changes) {
    const step = path.at(-1) as PathStep;
    if (kind === 'delete') yield `delete ${formatWords(schema, path)}`;
    else if (kind !== 'move') {
      const lead = `set ${formatWords(schema, path.slice(0, -1))}`.trimEnd();
      yield* setLinesOfNode(schema, step.node as DataSchema, after as Instance, lead);
    }
    if (placement) yield `insert ${formatWords(schema, path)} ${placeOf(schema, step, placement)}`;
  }
}

function* asJson(changes: readonly Change[]): Generator<string, void> {
  yield '[';
  for (const [index, change] of changes.entries()) {
    yield `  ${JSON.stringify(differenceOf(change))}${index < changes.length - 1 ? ',' : ''}`;
  }
  yield ']';
}
