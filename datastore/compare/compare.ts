// RFC 9144.
import { bytesOfBranch } from '../../yang/codec/costs.js';
import { type DataPath, findAt, type PathStep } from '../../yang/data/path.js';
import { type Annotations, AnyContent, Branch, type Instance } from '../../yang/data/tree.js';
import { patchTargetOf } from '../../yang/document/api-path.js';
import { parentOf } from '../../yang/document/resource.js';
import { YangError } from '../../yang/error.js';
import { type Meter, metered } from '../../yang/meter.js';
import type { ListSchema, ParametersSchema, Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import type { ReferencePoint } from '../commit/private-candidate.js';
import type { Datastores } from '../datastores.js';
import { operationOf } from '../events/push-updates.js';
import { EntryList } from '../filters/derived-entries.js';
import type { Filter } from '../filters/filter.js';
import { subtreeFilter } from '../filters/subtree.js';
import { xpathFilter } from '../filters/xpath.js';
import { type DatastoreName, identityOf, PRIVATE_CANDIDATE } from '../names.js';
import { inSlices } from '../pacing/slices.js';
import { annotated } from '../read/annotate.js';
import type { Reader } from '../read/reader.js';
import type { ReadRequest } from '../read/request.js';
import type { Session } from '../session.js';
import { childNamed, valueIn, withChild } from '../tree/named-child.js';
import { reportedBranch } from '../tree/protocol-data.js';
import { type Difference, differencesOf, type Pair, type Side } from './differences.js';

export interface CompareServices {
  readonly schema: Schema;
  readonly datastores: Datastores;
  readonly reader: Reader;
}

export interface Comparison {
  readonly session: Session;
  readonly input: Branch;
  readonly output: ParametersSchema;
  readonly meter: Meter;
}

/** A datastore, and for whom: that decides which candidate is meant. */
interface Operand {
  readonly datastore: DatastoreName;
  readonly session: Session;
  readonly stored?: Branch;
}

const BYTES_PER_ENTRY_VISITED = 96;

export async function compare(services: CompareServices, call: Comparison): Promise<Branch> {
  const { schema, reader } = services;
  const { input, output, meter } = call;
  const [source, target] = operandsOf(services.datastores, call);
  const operational = [source, target].filter(({ datastore }) => datastore === 'operational');
  const isMixed = operational.length === 1;
  const common: Omit<ReadRequest, 'datastore'> = {
    meter,
    filter: filterOf(input, schema),
    content: isMixed && valueIn(input, 'all') === undefined ? 'config' : 'all',
    // Operational always has the defaults that are in use. They are no difference.
    withDefaults: isMixed ? 'report-all' : 'explicit',
  };
  const plan = reader.planFor({ ...common, datastore: source.datastore });
  meter.charge(plan.bytes ?? 0);
  const run = <T>(work: Work<T>) => inSlices(metered(work, BYTES_PER_ENTRY_VISITED, meter));
  const take = async ({ session, ...where }: Operand): Promise<Side> => {
    const request = { ...common, ...where };
    return { request, reading: await reader.take(session, request, plan) };
  };
  // Both snapshots are of this moment.
  const first = take(source);
  const sides = await Promise.all([first, operational.length === 2 ? first : take(target)]);

  const patchId = `${source.datastore} to ${target.datastore}`;
  const reply = reportedBranch(schema, output, {
    differences: { 'yang-patch': { 'patch-id': patchId } },
  });
  const differences = valueIn<Branch>(reply, 'differences') as Branch;
  const patch = valueIn<Branch>(differences, 'yang-patch') as Branch;
  const list = childNamed(patch.schema, 'edit') as ListSchema;
  const changes = await run(differencesOf(reader, sides, plan));
  const edits = await run(editsOf(changes, sides, { ...call, schema, list }));
  if (edits)
    return withChild(
      reply,
      'differences',
      withChild(differences, 'yang-patch', patch.with(list, edits)),
    );

  if (!common.filter) return reply;
  for (const { reading, request } of sides) {
    if (!(await run(reader.present(reading, request, plan))).isEmpty) return reply;
  }
  return reportedBranch(schema, output, { 'no-matches': [null] });
}

function filterOf(input: Branch, schema: Schema): Filter | undefined {
  const subtree = valueIn<AnyContent>(input, 'subtree-filter');
  const xpath = valueIn<string>(input, 'xpath-filter');
  if (xpath !== undefined) return xpathFilter(xpath, schema);
  return subtree && subtreeFilter(subtree, schema);
}

function operandsOf(datastores: Datastores, { session, input }: Comparison): Pair<Operand> {
  const operandOf = (name: string): Operand => {
    const identity = valueIn<string>(input, name);
    if (identity === PRIVATE_CANDIDATE) {
      return { datastore: 'candidate', session: datastores.namingPrivateCandidate(session) };
    }
    const datastore = datastores.names.find((each) => identityOf(each) === identity);
    if (datastore) return { datastore, session };
    const message = `The datastores are ${datastores.names.join(', ')}; not "${identity}".`;
    throw new YangError({ tag: 'invalid-value', message, info: { badElement: name } });
  };
  const [source, target] = [operandOf('source'), operandOf('target')];
  const [ownSource, ownTarget] = [source, target].map((operand) =>
    operand.datastore === 'candidate' ? datastores.privateCandidateOf(operand.session) : undefined,
  );
  // Compared with itself, a private candidate is compared with its past.
  const point =
    valueIn<ReferencePoint>(input, 'reference-point') ?? (ownSource && ownTarget && 'last-update');
  if (!point) return [source, target];
  if (ownSource) return [{ ...source, stored: ownSource.at(point) }, target];
  if (ownTarget) return [source, { ...target, stored: ownTarget.at(point) }];
  const message = '"reference-point" needs a private candidate as the source or the target.';
  throw new YangError({ tag: 'invalid-value', message, info: { badElement: 'reference-point' } });
}

function* editsOf(
  changes: Iterable<Difference>,
  [source, target]: Pair<Side>,
  { schema, list, input, meter }: Comparison & { schema: Schema; list: ListSchema },
) {
  const withOrigin = valueIn(input, 'report-origin') !== undefined;
  const edits = new EntryList<Branch>(list);
  for (const change of changes) {
    const { kind, path, placement } = change;
    const content = (side: Side, data: Instance | undefined, annotations?: Annotations) => {
      if (data === undefined || kind === 'move') return undefined;
      const tree = parentOf(
        path.at(-1) as PathStep,
        data,
        data instanceof Branch ? undefined : annotations,
      );
      return new AnyContent({
        encoding: 'tree',
        tree: withOrigin ? withOrigins(tree, path, side) : tree,
      });
    };
    const id = String(edits.size + 1);
    const leaves = {
      'edit-id': id,
      operation: patchOperationOf(change),
      ...patchTargetOf(path, placement),
    };
    meter.charge(3 * bytesOfBranch(list) + 2 * leaves.target.length);
    const value = content(target, change.after, change.annotations);
    const edit = withChild(reportedBranch(schema, list, leaves), 'value', value);
    edits.add(
      id,
      withChild(edit, 'source-value', content(source, change.before, change.oldAnnotations)),
    );
    yield;
  }
  return edits.unlessEmpty;
}

function patchOperationOf(change: Difference): string {
  if (change.kind !== 'annotate') return operationOf(change);
  // Of a container or an entry, such a change holds only the keys and the annotations.
  const isBareBranch = change.after instanceof Branch;
  return isBareBranch ? 'merge' : 'replace';
}

/** `parent` holds only the node at `path`. */
function withOrigins(parent: Branch, path: DataPath, { request, reading }: Side): Branch {
  if (request.datastore !== 'operational') return parent;
  const intended = findAt(reading.stored, path.slice(0, -1)) as Branch | undefined;
  const marks = { origins: true, defaults: false, isOperational: true, topLevel: 1 };
  return annotated(parent, intended ?? new Branch(parent.schema), marks);
}
