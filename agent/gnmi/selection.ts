// What Get or Subscribe asks for at one path, as a filter of the datastore.
import { status } from '@grpc/grpc-js';
import type { Selection } from '../../datastore/events/selected-changes.js';
import { allChildrenOf, fixedPlan, type Selector } from '../../datastore/filters/filter.js';
import type { Reader } from '../../datastore/read/reader.js';
import { keyOfValues } from '../../yang/data/entry-key.js';
import type { Branch } from '../../yang/data/tree.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import { GnmiError, invalid } from './errors.js';
import { builtInTypesOf } from './loose-json.js';
import type { Path, Retrieval } from './messages.js';
import {
  type PathContext,
  type Pattern,
  type PatternStep,
  type ResolvedPath,
  resolvePath,
} from './paths.js';

export interface PathSelection extends Selection {
  readonly path: ResolvedPath;
  /** The nodes that the path names. A key above them is in the data only to lead there. */
  readonly targets: ReadonlySet<DataSchema | BranchSchema>;
  readonly stateOnly: boolean;
}

export interface SelectionOptions extends Omit<PathContext, 'unknown'> {
  readonly reader: Reader;
  readonly request: Retrieval;
  readonly type?: string | number;
  /** Of the depth extension: 1 is the leaves of a node, and 0 all. */
  readonly depth?: number;
}

const CONTENTS = {
  ALL: 'all',
  CONFIG: 'config',
  STATE: 'nonconfig',
  OPERATIONAL: 'nonconfig',
} as const;
const BYTES_PER_SELECTOR = 100;

export const hasAllKeys = ({ node, keys }: PatternStep): boolean =>
  node.kind !== 'list' || (keys?.every((key) => key !== undefined) ?? false);

export const matchesKeys = ({ keys }: PatternStep, entry: Branch): boolean =>
  keys?.every((key, slot) => key === undefined || key === entry.slots[slot]) ?? true;

export function selectionOf(options: SelectionOptions, written: Path | undefined): PathSelection {
  const { schema, reader, request, type = 'ALL' } = options;
  if (!Object.hasOwn(CONTENTS, type)) throw invalid(`There is no data type ${type}.`);
  const content = CONTENTS[type as keyof typeof CONTENTS];
  const path = resolvePath({ ...options, unknown: status.UNIMPLEMENTED }, request.prefix, written);
  const narrowing = new Narrowing(options);
  const selectors = path.patterns.flatMap((pattern) =>
    pattern.length > 0
      ? narrowing.along(pattern)
      : (narrowing.below(schema.root, narrowing.levels) ?? allChildrenOf(schema.root)),
  );
  const plan = fixedPlan(selectors);
  // 3.3.4: a default that is in use is a value like any other.
  const read = { datastore: 'running-and-state', withDefaults: 'report-all', content } as const;
  return {
    reader,
    request: { ...read, filter: { planFor: () => plan } },
    plan,
    path,
    targets: new Set(path.patterns.map((pattern) => pattern.at(-1)?.node ?? schema.root)),
    stateOnly: content === 'nonconfig',
  };
}

/** OpenConfig's `state` repeats the leaves of the `config` beside it: they are STATE, not OPERATIONAL. */
function repeatsConfig({ dataParent: state, module, name }: DataSchema): boolean {
  if (state.kind !== 'container' || state.name !== 'state') return false;
  const config = state.dataParent.dataChild(state.module.name, 'config');
  return config?.kind === 'container' && config.dataChild(module.name, name) !== undefined;
}

/** Leaves out what the depth, `use_models` (2.6) and the type OPERATIONAL exclude. */
class Narrowing {
  readonly levels: number;
  private readonly models: ReadonlySet<string> | undefined;

  constructor(private readonly options: SelectionOptions) {
    this.levels = options.depth || Infinity;
    const names = options.request.use_models?.map(({ name = '' }) => name);
    const unknown = names?.find((name) => !options.schema.moduleNamed(name));
    if (unknown !== undefined) {
      throw new GnmiError(status.UNIMPLEMENTED, `The model "${unknown}" is not supported.`);
    }
    this.models = names && new Set(names);
  }

  along([step, ...rest]: Pattern): Selector[] {
    if (!step || !this.admits(step.node)) return [];
    const values = step.keys as Value[] | undefined;
    const isNamed = values && hasAllKeys(step);
    const inner =
      rest.length > 0 ? { children: this.along(rest) } : this.within(step.node, this.levels);
    return [
      {
        node: step.node,
        entry: isNamed ? { key: keyOfValues(values), values } : undefined,
        test: values && !isNamed ? ({ data }) => matchesKeys(step, data as Branch) : undefined,
        ...inner,
      },
    ];
  }

  /** Undefined stands for all. */
  below(parent: BranchSchema, levels: number): Selector[] | undefined {
    if (levels === Infinity && !this.models && this.options.type !== 'OPERATIONAL')
      return undefined;
    this.options.meter.charge(BYTES_PER_SELECTOR * parent.dataChildren.length);
    return parent.dataChildren
      .filter((node) => this.admits(node) && (levels > 1 || !('dataChildren' in node)))
      .map((node) => ({ node, ...this.within(node, levels - 1) }));
  }

  private within(node: DataSchema, levels: number): Omit<Selector, 'node'> {
    if ('dataChildren' in node) return { children: this.below(node, levels) };
    const { models } = this;
    const types = 'type' in node ? builtInTypesOf(node.type) : [];
    if (!models || types.length === 0 || types.some(({ kind }) => kind !== 'identityref'))
      return {};
    return { test: ({ data }) => models.has((data as string).split(':')[0] as string) };
  }

  private admits(node: DataSchema): boolean {
    if (this.options.type === 'OPERATIONAL' && repeatsConfig(node)) return false;
    return this.models?.has(node.module.name) ?? true;
  }
}
