import type { PathPattern } from '../../../yang/data/path.js';
import { Branch } from '../../../yang/data/tree.js';
import { VIEWS } from '../../views/views.js';
import type { Source } from '../device/device.js';
import { narrow } from '../device/narrow.js';
import { childrenIn, formatWords, isOpen, readPath } from '../language/paths.js';
import { matching, misfit, type Reader } from '../language/reader.js';
import { formatChanges } from '../output/changes.js';
import { DATA_FORMATS, formatData } from '../output/data.js';
import { type Action, candidateOf, type Command, type Context, scopeOf } from './command.js';
import { showHealth } from './health.js';
import { boundTables, showView } from './show-view.js';

/** A tree with only what the path names. */
export async function readBelow(
  context: Context,
  source: Source,
  path: PathPattern,
): Promise<Branch> {
  const { device } = context;
  const root = await (source === 'candidate'
    ? candidateOf(context).read([path])
    : device.read(source, [path]));
  return (await device.work(narrow(root, path))) ?? new Branch(root.schema);
}

export function showData(context: Context, source: Source, path: PathPattern): Action {
  const { device, user } = context;
  const last = path.at(-1);
  return {
    isList: last?.node.kind === 'list' && isOpen(last),
    formats: source === 'candidate' ? [...DATA_FORMATS, 'compare'] : DATA_FORMATS,
    async run(format) {
      if (format?.name === 'compare') {
        const changes = await candidateOf(context).changes();
        return formatChanges(
          device.schema,
          changes.filter((change) => overlaps(change.path, path)),
        );
      }
      const root = await readBelow(context, source, path);
      if (root.isEmpty)
        await user.tell(
          `There is nothing ${path.length > 0 ? `at ${formatWords(device.schema, path)}` : 'to show'}.`,
        );
      return formatData(device, root, path, format);
    },
  };
}

/** Whether one leads to, or through, the other. */
const overlaps = (one: PathPattern, other: PathPattern) =>
  other
    .slice(0, one.length)
    .every(
      ({ node, keys = [] }, depth) =>
        node === one[depth]?.node &&
        keys.every((key, at) => key === undefined || key === one[depth]?.keys?.[at]),
    );

const showPath = (reader: Reader, context: Context, source: Source, base: PathPattern = []) =>
  showData(
    context,
    source,
    readPath(reader, scopeOf(context, source, { hasWildcards: true }), base),
  );

export const showCandidate: Command = {
  name: 'show',
  help: 'Show the candidate, or a part of it',
  parse: (reader, context) => showPath(reader, context, 'candidate', context.place),
};

const SOURCES = [
  { name: 'configuration', help: 'The running configuration, or a part of it', source: 'running' },
  { name: 'state', help: 'Configuration and state together, or a part of them', source: 'state' },
] as const;

const SUBJECTS = [
  ...SOURCES,
  ...VIEWS.map((view) => ({ name: view.name, help: `A table of ${view.description}`, view })),
];

export const show: Command = {
  name: 'show',
  help: 'Show health, a view, the configuration, or any path',
  parse(reader, context) {
    const scope = scopeOf(context, 'state', { hasWildcards: true });
    const nodes = childrenIn(scope, scope.schema.root);
    const word = reader.peek(() => [...SUBJECTS, ...nodes]);
    if (!word) return showHealth(context);
    const names = new Set([...SUBJECTS, ...nodes.map(({ node }) => node)].map(({ name }) => name));
    const choices = Array.from(names, (name) => ({ name }));
    // The shell's own words win: `show conf` must not depend on the server's modules.
    const own = names.has(word.text) ? [] : matching(word, SUBJECTS);
    const found = own.length > 0 ? own : matching(word, choices);
    const isSpelt = /[/:]/.test(word.text);
    if (!isSpelt && found.length !== 1)
      throw misfit(word, 'a view or a top-level node', choices, found);
    const subject = SUBJECTS.find(({ name }) => name === found[0]?.name);
    if (!subject) return showPath(reader, context, 'state');
    reader.skip();
    if ('source' in subject) return showPath(reader, context, subject.source);

    // A view may have a node's name: `show arp` is the view, and `show arp arp-tables` a path.
    const namesakes = nodes.filter(({ node }) => node.name === subject.name);
    if (namesakes.length > 1 && reader.peek()) throw misfit(word, '', [], namesakes);
    const path = namesakes[0] && readPath(reader, scope, [{ node: namesakes[0].node }]);
    const isPath =
      path && (path.length > 1 || boundTables(scope.schema, subject.view.tables).length === 0);
    return isPath ? showData(context, 'state', path) : showView(context, subject.view);
  },
};
