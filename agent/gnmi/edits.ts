// 3.4.4 to 3.4.6: the operations of a Set as edits.
import { status } from '@grpc/grpc-js';
import { inSlices } from '../../datastore/pacing/slices.js';
import { keysOf } from '../../yang/codec/branch-builder.js';
import type { DataPath } from '../../yang/data/path.js';
import { Branch, Entries, type Instance } from '../../yang/data/tree.js';
import { decodeTarget } from '../../yang/document/resource.js';
import type { Edit } from '../../yang/edit/edit.js';
import { JsonText } from '../../yang/json/text-cursor.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import type { Call } from './call.js';
import { invalid } from './errors.js';
import { instancesOf } from './instances.js';
import type { Path, Update } from './messages.js';
import { qualifiedName } from './names.js';
import { type Pattern, resolvePath } from './paths.js';
import { hasAllKeys } from './selection.js';
import { jsonOf } from './values.js';

/** `visible` gives the data as the user sees it after the operations before this one. */
export type Operation = (visible: () => Branch) => readonly Edit[];

const BYTES_PER_EDIT = 200;

const resolved = ({ services: { schema }, admission: meter }: Call, prefix?: Path, path?: Path) =>
  resolvePath({ schema, meter, unknown: status.NOT_FOUND }, prefix, path);

const isKey = (node: DataSchema) => node.kind === 'leaf' && node.isKey;
const namesOne = (pattern: Pattern): pattern is Pattern & DataPath =>
  pattern.every(hasAllKeys) && pattern.at(-1)?.node.kind !== 'leaf-list';

const pathToEntry = (path: DataPath, node: DataSchema, entry: Instance): DataPath =>
  path.with(-1, { node, keys: keysOf(node, entry) });

function removalsOf(pattern: Pattern, visible: () => Branch, { admission }: Call): Edit[] {
  if (namesOne(pattern)) return [{ operation: 'remove', path: pattern }];
  const { node } = pattern.at(-1) as Pattern[0];
  return [...instancesOf(visible(), pattern)]
    .flatMap(({ path, data }) =>
      data instanceof Entries
        ? Array.from(data, (value) => pathToEntry(path, node, value))
        : [path],
    )
    .map((path) => (admission.charge(BYTES_PER_EDIT), { operation: 'remove', path }));
}

export function deletion(call: Call, prefix: Path | undefined, path: Path): Operation {
  const { text, patterns } = resolved(call, prefix, path);
  if (patterns[0]?.length === 0) {
    return () => [
      { operation: 'replace', path: [], content: new Branch(call.services.schema.root) },
    ];
  }
  const deletable = patterns.filter((pattern) =>
    pattern.every(({ node }) => node.config && !isKey(node)),
  );
  if (deletable.length === 0) throw invalid(`${text} is state or a key, and cannot be deleted.`);
  return (visible) => deletable.flatMap((pattern) => removalsOf(pattern, visible, call));
}

export async function write(
  call: Call,
  prefix: Path | undefined,
  update: Update,
  operation: 'replace' | 'merge',
): Promise<Operation> {
  const {
    services: { schema },
    admission,
  } = call;
  const { text, patterns, hasWildNames } = resolved(call, prefix, update.path);
  const pattern = patterns[0] as Pattern;
  const last = pattern.at(-1);
  const isWholeList = last?.node.kind === 'list' && !last.keys;
  if (hasWildNames || !(isWholeList ? pattern.slice(0, -1) : pattern).every(hasAllKeys)) {
    throw invalid(`${text} must name one node to write, with all keys and no wildcard.`);
  }
  if (last && !last.node.config) throw invalid(`${text} is state, and cannot be written.`);
  const path = pattern as DataPath;
  const options = { ...admission.decodingOfEdits, meter: admission };
  const decode = (target: DataPath, json: string) => {
    const node = target.at(-1)?.node as DataSchema | undefined;
    const body = `{"${node ? qualifiedName(node) : 'ietf-restconf:data'}":${json}}`;
    const lenience = { encoding: 'json', bareEntries: true, keysOptional: true } as const;
    return inSlices(decodeTarget(schema, target, body, { ...options, ...lenience }));
  };
  const json = jsonOf(schema, last?.node ?? schema.root, update.val ?? {}, options);
  if (operation === 'replace' && last?.keys && /^\s*\{\s*\}\s*$/.test(json)) {
    throw invalid(`${text} cannot be replaced with {}. To remove it, use "delete".`);
  }
  if (!last || (namesOne(pattern) && !isKey(last.node))) {
    const edit = { operation, ...(await decode(path, json)) };
    return () => [edit];
  }

  // A key, a whole list and a leaf-list are decoded within their parent, of which they set no more.
  JsonText.read(json, (cursor) => cursor.skip(), options);
  const { node } = last;
  const above = path.slice(0, -1);
  const { content: parent } = await decode(above, `{"${qualifiedName(node)}":${json}}`);
  if (isKey(node)) return () => [{ operation: 'merge', path: above, content: parent }];
  const entries = ((parent as Branch).get(node) as Entries | undefined) ?? [];
  const writes = Array.from(entries, (content) => ({
    operation,
    path: pathToEntry(path, node, content),
    content,
  }));
  if (operation === 'merge') return () => writes;
  return (visible) => [...removalsOf(pattern, visible, call), ...writes];
}
