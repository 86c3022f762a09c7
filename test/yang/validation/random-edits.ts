import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type DataPath, formatPath } from '../../../yang/data/path.js';
import type { Edit } from '../../../yang/edit/edit.js';
import type {
  BranchSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Schema,
} from '../../../yang/schema/schema.js';
import { isValueOf } from '../../../yang/types/union.js';
import type { Value } from '../../../yang/types/value.js';
import { Random } from '../../support/random.js';
import { schemaOf } from '../../support/schema.js';

export const MODULES = ['references', 'conditions', 'aggregates'];
export const fixture = (name: string) => join(import.meta.dirname, 'fixtures', `${name}.yang`);
export const schemaNamed = (name: string) => schemaOf(readFileSync(fixture(name), 'utf8'));

const NUMBERS = Array.from({ length: 16 }, (_, index) => index + 1);
/** Few, and small ones more often, so that references meet their targets. */
const VALUES: Value[] = [...NUMBERS, 1, 1, 1, 2, 2, 2, 3, 3, true, false, null, 'permit', 'deny'];

/** Draws edits anywhere in a schema, the same ones for the same seed. */
export class RandomEdits extends Random {
  private readonly focus = new Map<BranchSchema, DataSchema[]>();

  constructor(
    private readonly schema: Schema,
    seed: number,
  ) {
    super(seed);
  }

  request(): Edit[] {
    if (this.chance(0.02)) this.focus.clear();
    return Array.from({ length: this.pick([1, 1, 1, 2, 3]) }, () => this.edit());
  }

  private edit(): Edit {
    const path = this.path(this.schema.root);
    const node = path.at(-1)!.node as DataSchema;
    if (this.chance(0.3)) return { operation: 'remove', path };
    if (node.kind === 'leaf') return { operation: 'merge', path, content: this.value(node) };
    const where = this.pick(['first', 'last'] as const);
    const placement = 'orderedByUser' in node && node.orderedByUser ? { where } : undefined;
    const replaces = path.length > 1 && this.chance(0.25);
    return { operation: replaces ? 'replace' : 'merge', path, placement };
  }

  private path(parent: BranchSchema): DataPath {
    const node = this.pick(this.focusIn(parent));
    if (node.kind === 'leaf-list') return [{ node, keys: [this.value(node)] }];
    if (node.kind !== 'list' && node.kind !== 'container') return [{ node }];
    const keys = node.kind === 'list' ? node.keys.map((key) => this.value(key)) : undefined;
    const stops = node.dataChildren.length === keys?.length || this.chance(keys ? 0.2 : 0.01);
    return [{ node, keys }, ...(stops ? [] : this.path(node))];
  }

  /** For a while edits go to only some nodes, so that these go through all their states together. */
  private focusIn(parent: BranchSchema): DataSchema[] {
    if (!this.focus.has(parent)) {
      const nodes = parent.dataChildren.filter((node) => !('isKey' in node && node.isKey));
      const weighted = [...nodes, ...nodes.filter(({ kind }) => kind === 'list')];
      this.focus.set(parent, this.shuffled(weighted).slice(0, 2 + this.below(3)));
    }
    return this.focus.get(parent)!;
  }

  private value({ type }: LeafSchema | LeafListSchema): Value {
    if (type.kind === 'instance-identifier') return formatPath(this.path(this.schema.root));
    for (;;) {
      const value = this.pick(VALUES);
      if (isValueOf(type, value, this.schema)) return value;
    }
  }
}
