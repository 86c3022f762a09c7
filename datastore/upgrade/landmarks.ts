// What a step needs to know of the modules. It is stored with the migration, so that a rollback
// replays the step just as it ran, whatever the modules have become since.
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { carriedPath } from './carry-paths.js';
import { formatNames, type NodeName } from './document.js';
import { readPath } from './path-text.js';
import type { Spelling } from './spelling.js';
import type { Step } from './steps.js';

/** One node on a step's path. */
export interface Landmark {
  /** Undefined unless it is a container. */
  readonly presence?: boolean;
  /** For the node of a `map`: how the old modules spelt its values. */
  readonly spellings?: readonly Spelling[];
  /** For each case that it is in: its nodes, and those of the whole choice if that is mandatory. */
  readonly cases: readonly { readonly own: NodeName[]; readonly choice?: NodeName[] }[];
}

/** The node that a schema path has become after the steps. */
export function nodeAt(schema: Schema, path: string, steps: readonly Step[]) {
  let node: Schema['root'] | DataSchema | undefined = schema.root;
  for (const { module, name } of readPath(carriedPath(path, steps)) ?? []) {
    node = node && 'dataChild' in node ? node.dataChild(module, name) : undefined;
  }
  return node?.kind === 'root' ? undefined : node;
}

/** `spellings` are by the paths that the nodes had before the steps. */
export function landmarksOf(
  steps: readonly Step[],
  schema: Schema,
  spellings: Readonly<Record<string, readonly Spelling[]>> = {},
): Landmark[][] {
  return steps.map(({ kind, path }, index) => {
    const [earlier, later] = [steps.slice(0, index), steps.slice(index + 1)];
    const landmarks = path.map((_, depth) =>
      landmarkOf(nodeAt(schema, formatNames(path.slice(0, depth + 1)), later)),
    );
    if (kind !== 'map') return landmarks;
    const old = Object.keys(spellings).find(
      (each) => carriedPath(each, earlier) === formatNames(path),
    );
    return landmarks.with(-1, { cases: [], spellings: old === undefined ? [] : spellings[old] });
  });
}

function landmarkOf(node: DataSchema | undefined): Landmark {
  const cases = (node?.cases ?? []).map(({ dataChildren, parent }) => ({
    own: namesOf(dataChildren),
    choice: parent.mandatory ? namesOf(parent.dataChildren) : undefined,
  }));
  return { presence: node?.kind === 'container' ? node.presence : undefined, cases };
}

const namesOf = (nodes: readonly DataSchema[]) =>
  nodes.map(({ module, name }) => ({ module: module.name, name }));
