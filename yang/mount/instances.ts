// The instances of an inline mount point may have different schemas (RFC 8528 3.3). The tree holds
// the union of them, and a `when` keeps each node from the instances that lack it.
import type { Mutable } from '../compiler/units.js';
import { quoteLiteral } from '../data/path.js';
import { childrenOf, lineageOf } from '../schema/navigate.js';
import type {
  BranchSchema,
  LeafSchema,
  Mount,
  RootSchema,
  Schema,
  SchemaNode,
  When,
} from '../schema/schema.js';
import { expressionOf } from '../xpath/evaluate.js';
import { type Item, itemsIn, refuse, requiredText } from './ext-data.js';

type Point = Mount['point'];

/** One instance of a mount point, as the file has it. */
export interface Instance {
  readonly item: Item;
  /** Of the entries on its path, outermost first. */
  readonly keys: readonly string[];
}

export interface Variant extends Instance {
  readonly schema: Schema;
}

const dataLineageOf = (point: Point) => lineageOf(point).filter((node) => 'slot' in node);

/** `point` is not yet below another mount point, so its path starts at `top`. */
export function instancesIn(top: Item, point: Point): Instance[] {
  return dataLineageOf(point).reduce<Instance[]>(
    (parents, node) =>
      parents.flatMap((parent) =>
        itemsIn(parent.item, node.name).map((item) => {
          const own =
            node.kind === 'list' ? node.keys.map(({ name }) => requiredText(item, name)) : [];
          return { item, keys: [...parent.keys, ...own] };
        }),
      ),
    [{ item: top, keys: [] }],
  );
}

/** Before `union` is grafted. `usual` is the schema of every instance that `variants` does not name. */
export function restrict(
  union: Schema,
  point: Point,
  variants: readonly Variant[],
  usual: Schema,
): void {
  for (const { item, schema } of [...variants, { item: variants[0]?.item, schema: usual }]) {
    const odd = schema.modules.find(({ name, implemented, revision, deviatedBy }) => {
      const shared = union.moduleNamed(name);
      return (
        implemented &&
        (shared?.revision !== revision || shared?.deviatedBy.length !== deviatedBy.length)
      );
    });
    if (!odd || !item) continue;
    const remedy = 'They may differ in their modules and features only.';
    refuse(
      item,
      `The instances of "${point.name}" have "${odd.name}" in different revisions or with different deviations. ${remedy}`,
    );
  }

  /** `twins` are the parent as each variant, and last the usual schema, has it. */
  const visit = (
    parent: SchemaNode | RootSchema,
    twins: readonly (SchemaNode | RootSchema | undefined)[],
    depth: number,
  ) => {
    for (const node of childrenOf(parent)) {
      const own = twins.map(
        (twin) =>
          twin &&
          childrenOf(twin).find(
            (it) => it.name === node.name && it.module.name === node.module.name,
          ),
      );
      if (own.some((twin, index) => !twin && twins[index])) {
        const isUsual = own.at(-1) !== undefined;
        const exceptions = variants.filter((_, index) => (own[index] !== undefined) !== isUsual);
        const test =
          exceptions.map(({ keys }) => testFor(point, keys, depth)).join(' or ') || 'false()';
        addWhen(node, whenOf(isUsual ? `not(${test})` : test, point));
      }
      // What has no instances of its own adds no level, and parameters stand for their operation.
      const isLevel = 'dataChild' in node;
      visit(node, own, depth + Number(isLevel));
    }
  };
  visit(union.root, [...variants.map(({ schema }) => schema.root), usual.root], 0);
}

/** Whether a node `depth` levels below the mount point is in the instance with these keys. */
function testFor(point: Point, values: readonly string[], depth: number): string {
  const lineage = dataLineageOf(point);
  const paths = lineage.flatMap((node, index) =>
    keysOf(node).map(({ name }) => `${'../'.repeat(depth + lineage.length - 1 - index)}${name}`),
  );
  return (
    paths.map((path, index) => `${path} = ${quoteLiteral(values[index] ?? '')}`).join(' and ') ||
    'true()'
  );
}

const keysOf = (node: SchemaNode | BranchSchema): readonly LeafSchema[] =>
  node.kind === 'list' ? node.keys : [];

/** It has no module of its own, so it is not confined to the mount, and a name is in its parent's. */
const whenOf = (text: string, { position }: Point): When => ({
  expression: { ...expressionOf(text, () => undefined), position },
  context: 'parent',
});

function addWhen(node: Mutable<SchemaNode>, when: When): void {
  node.whens = [when, ...node.whens];
  if (node.kind !== 'choice' && node.kind !== 'case') return;
  for (const child of childrenOf(node)) addWhen(child, when);
}
