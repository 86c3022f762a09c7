// `readObject`, for a caller who lets others in meanwhile. A generator for every node would be slow,
// so only the objects and arrays that are large are walked here, and the rest is read at once.
import type { BranchBuilder, Member } from '../codec/branch-builder.js';
import type { Place } from '../codec/decoding.js';
import { YangError } from '../error.js';
import type { Work } from '../work.js';
import type { JsonCursor } from './cursor.js';
import {
  findMember,
  inheritedModule,
  isBareEntry,
  leafListReader,
  type Metadata,
  readAnnotations,
  readBranch,
  readMember,
  readObject,
  reportStrays,
} from './decode.js';
import { JsonText } from './text-cursor.js';

type ObjectOptions = { readonly isTop: boolean };

export function* readObjectInSlices(
  cursor: JsonText,
  builder: BranchBuilder,
  options?: ObjectOptions,
): Work<void> {
  if (!cursor.isLarge || cursor.kind() !== 'object') {
    return yield* atOnceOrRefused(cursor, (value) => readObject(value, builder, options));
  }
  const metadata = yield* metadataOf(cursor);
  const own = readAnnotations(metadata?.get('@'), builder);
  if (own) builder.annotateSelf(own);
  yield* readMembers(cursor, builder, metadata, options);
}

export function* skipInSlices(cursor: JsonText): Work<void> {
  if (!cursor.isLarge) return cursor.skip();
  const parts = cursor.kind() === 'object' ? cursor.eachMember() : cursor.eachItem();
  while (!parts.next().done) {
    yield* skipInSlices(cursor);
    yield;
  }
}

/** For a value that is small, or of a shape that `read` refuses: an empty one gets the same error. */
function* atOnceOrRefused(cursor: JsonText, read: (value: JsonCursor) => void): Work<void> {
  if (!cursor.isLarge) return read(cursor);
  const [empty, place] = [JsonText.open(cursor.kind() === 'object' ? '{}' : '[]'), cursor.place()];
  read(Object.assign(empty, { place: () => place }));
  yield* skipInSlices(cursor);
}

function* metadataOf(cursor: JsonText): Work<Metadata> {
  if (!cursor.mayHaveMetadata) return undefined;
  let found: Metadata;
  const scout = cursor.fork();
  for (const [name] of scout.eachMember()) {
    if (name[0] === '@') {
      if (scout.isLarge) throw new YangError({ tag: 'too-big', message: TOO_MANY_ANNOTATIONS });
      (found ??= new Map()).set(name, scout.fork());
    }
    yield* skipInSlices(scout);
    yield;
  }
  return found;
}

const TOO_MANY_ANNOTATIONS = 'The annotations of one node are too long to be read.';

function* readMembers(
  cursor: JsonText,
  builder: BranchBuilder,
  metadata: Metadata,
  options?: ObjectOptions,
): Work<void> {
  const inherited = inheritedModule(builder, options);
  for (const [name, place] of cursor.eachMember()) {
    const isAnnotation = metadata && name[0] === '@';
    const node = isAnnotation ? undefined : findMember(builder, name, inherited, place);
    if (node) yield* readValueOf(node, cursor, builder, place, metadata?.get(`@${name}`));
    else yield* skipInSlices(cursor);
    if (!isAnnotation) metadata?.delete(`@${name}`);
    yield;
  }
  reportStrays(metadata, builder);
  yield* builder.buildListsInSlices();
  builder.close();
}

function* readValueOf(
  node: Member,
  cursor: JsonText,
  builder: BranchBuilder,
  place: Place,
  sibling: JsonCursor | undefined,
): Work<void> {
  const read = (value: JsonCursor) => readMember(value, builder, node, place, sibling);
  const kind = cursor.kind();
  // `ContentMeter` bounds these.
  const isAny = node.kind === 'anyxml' || (node.kind === 'anydata' && kind === 'object');
  if (isAny || !cursor.isLarge) return read(cursor);

  if (node.kind === 'leaf-list' && kind === 'array') {
    const entries = leafListReader(builder, node, place, sibling);
    for (const items = cursor.eachItem(); !items.next().done; yield) {
      yield* atOnceOrRefused(cursor, entries.read);
    }
    entries.end();
  } else if (node.kind === 'list' && kind === 'array' && !sibling) {
    for (const items = cursor.eachItem(); !items.next().done; yield) {
      yield* readBranchOf(node, cursor, builder, cursor.place());
    }
  } else if (
    !sibling &&
    (node.kind === 'container' || (node.kind === 'list' && isBareEntry(cursor, builder, 'object')))
  ) {
    yield* readBranchOf(node, cursor, builder, place);
  } else {
    yield* atOnceOrRefused(cursor, read);
  }
}

function* readBranchOf(
  node: Extract<Member, { kind: 'container' | 'list' }>,
  cursor: JsonText,
  builder: BranchBuilder,
  place: Place,
): Work<void> {
  if (!cursor.isLarge) return readBranch(cursor, builder, node, place);
  if (cursor.kind() !== 'object') {
    return yield* atOnceOrRefused(cursor, (value) => readBranch(value, builder, node, place));
  }
  const metadata = yield* metadataOf(cursor);
  const annotations = readAnnotations(metadata?.get('@'), builder, node);
  yield* readMembers(cursor, builder.open(node, place, annotations), metadata);
}
