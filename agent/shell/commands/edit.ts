// The commands that change the candidate, and that move about in it.
import { type DataPath, findAt, type PathStep, stepToEntry } from '../../../yang/data/path.js';
import { type Branch, Entries, type Instance } from '../../../yang/data/tree.js';
import type { Change } from '../../../yang/edit/diff.js';
import type { Placement } from '../../../yang/edit/edit.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import type { Value } from '../../../yang/types/value.js';
import type { Work } from '../../../yang/work.js';
import { readAssignments } from '../language/assignments.js';
import {
  branchAt,
  concrete,
  formatWords,
  readKeys,
  readPath,
  readValue,
} from '../language/paths.js';
import { hint, type Reader, Unfinished } from '../language/reader.js';
import { takesNoValue } from '../language/values.js';
import { Refusal } from '../language/words.js';
import { candidateOf, type Command, type Context, writingScope } from './command.js';

export const set: Command = {
  name: 'set',
  help: 'Set a value, or make an entry',
  parse(reader, context) {
    const edits = readAssignments(reader, writingScope(context), context.place);
    return { run: () => candidateOf(context).merge(edits) };
  },
};

export const remove: Command = {
  name: 'delete',
  help: 'Delete a node, an entry or a whole list',
  parse(reader, context) {
    const scope = writingScope(context);
    const path = readTarget(reader, context);
    const node = path.at(-1)?.node as DataSchema;
    // A `set` line may be turned into a `delete` by its first word.
    const hasValue = node.kind === 'leaf' && !takesNoValue(node) && reader.peek();
    const value = hasValue ? readValue(reader, scope, path) : undefined;
    return {
      async run() {
        const { device } = context;
        const found = await lookUp(context, path);
        if (value !== undefined && found !== value) throw absent(context, path, ' with that value');
        await candidateOf(context).apply(await device.work(deletionsOf(path, found)));
      },
    };
  },
};

const PLACES = [
  { name: 'first', help: 'Ahead of all others' },
  { name: 'last', help: 'After all others' },
  { name: 'before', help: 'Just before another' },
  { name: 'after', help: 'Just after another' },
] as const;

export const insert: Command = {
  name: 'insert',
  help: 'Move an entry of a list whose order counts',
  parse(reader, context) {
    const scope = writingScope(context);
    const isOrdered = (path: DataPath) => {
      const node = path.at(-1)?.node;
      return node !== undefined && 'orderedByUser' in node && node.orderedByUser;
    };
    const stopsAt = (path: DataPath) =>
      isOrdered(path) && PLACES.some(({ name }) => name === reader.peek(() => PLACES)?.text);
    const path = concrete(readPath(reader, scope, context.place, (at) => stopsAt(at as DataPath)));
    if (!isOrdered(path)) {
      const Problem = branchAt(scope.schema, path) ? Unfinished : Refusal;
      throw new Problem('Name an entry of a list or leaf-list that is ordered by the user.');
    }
    const node = path.at(-1)?.node as DataSchema;
    const { name: where } = reader.choose('first, last, before or after', PLACES);
    let placement: Placement = { where: where === 'first' ? 'first' : 'last' };
    if (where === 'before' || where === 'after') {
      // Junos repeats the name of the list.
      if (node.kind === 'list' && reader.wordsLeft === node.keys.length + 1) reader.mark(node.name);
      placement = { where, point: readKeys(reader, scope, path.slice(0, -1), node) as Value[] };
    }
    return {
      async run() {
        const found = await lookUp(context, path);
        if ('point' in placement)
          await lookUp(context, path.with(-1, { node, keys: placement.point }));
        await candidateOf(context).apply([
          { kind: 'move', path, after: found as Instance, placement },
        ]);
      },
    };
  },
};

export const edit: Command = {
  name: 'edit',
  help: 'Make a container or an entry the start of each path',
  parse(reader, context) {
    const path = readTarget(reader, context);
    if (!branchAt(context.device.schema, path))
      throw new Refusal('Only a container or an entry can be edited: use "set".');
    const place = concrete(path);
    return { run: () => void (context.place = place) };
  },
};

export const up: Command = {
  name: 'up',
  help: 'Go up one level, or several',
  parse(reader, context) {
    const word = reader.peek(() => [hint('levels')]) && reader.take('');
    if (word && !/^[1-9]\d*$/.test(word.text))
      throw new Refusal(`"${word.text}" is not a number of levels.`, word);
    return { run: () => void (context.place = context.place.slice(0, -Number(word?.text ?? 1))) };
  },
};

/** At least one step. Its last may be a whole list. */
function readTarget(reader: Reader, context: Context): DataPath {
  const isEmpty = !reader.peek();
  const path = readPath(reader, writingScope(context), context.place);
  if (isEmpty || path.length === 0)
    throw new Unfinished('The command is not whole: it needs a path.');
  return path as DataPath;
}

const absent = ({ device }: Context, path: DataPath, detail = '') =>
  new Refusal(`There is no ${formatWords(device.schema, path)}${detail}.`);

/** Refuses what is not there. Of entries it reads only the keys, and of a container nothing. */
async function lookUp(context: Context, path: DataPath) {
  const { node } = path.at(-1) as PathStep;
  const candidate = candidateOf(context);
  if (node.kind === 'container') return undefined;
  const root = await candidate.read([
    node.kind === 'list' ? [...path, { node: node.keys[0] as DataSchema }] : path,
  ]);
  const found = findAt(root, path);
  if (found === undefined) throw absent(context, path);
  return found;
}

function* deletionsOf(path: DataPath, found: Instance | Entries | undefined): Work<Change[]> {
  if (!(found instanceof Entries)) return [{ kind: 'delete', path, before: found }];
  const changes: Change[] = [];
  for (const [key, entry] of (found as Entries<Branch | Value>).entries()) {
    changes.push({
      kind: 'delete',
      path: path.with(-1, stepToEntry(found.schema, key, entry)),
      before: entry,
    });
    yield;
  }
  return changes;
}
