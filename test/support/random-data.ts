// Random instances of any schema. Values come from small pools, so that references find their
// targets and two trees have entries in common.
import { AnyContent, Branch, type Child, emptySlots, unlessVacant } from '../../yang/data/tree.js';
import { EntriesBuilder } from '../../yang/data/entries-builder.js';
import { findAt } from '../../yang/data/path.js';
import { applyEdits } from '../../yang/edit/apply.js';
import type {
  BranchSchema,
  ChoiceSchema,
  DataSchema,
  Identity,
  Schema,
  YangType,
} from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { Rejection } from '../../yang/types/rejection.js';
import type { Value } from '../../yang/types/value.js';
import { Validator } from '../../yang/validation/validator.js';
import type { Random } from './random.js';

export interface RandomDataOptions {
  /** Adds state data. */
  readonly state?: boolean;
  /** The chance that an optional node is there. */
  readonly density?: number;
  readonly maxEntries?: number;
  /** Replaces `STRINGS`. */
  readonly strings?: readonly string[];
}

/** Something for each common pattern; not all are canonical. */
export const FORMATTED_STRINGS = [
  ...['192.0.2.1', '192.0.2.2', '198.51.100.7', '255.255.255.0', '192.0.2.0/24', '10.1.2.3/8'],
  ...['2001:db8::1', '2001:DB8:0:0:0:0:0:2', 'fe80::1', '2001:db8::/32', '2001:db8:0::ff/64'],
  ...['02:00:00:00:00:01', '02:00:00:00:00:0a', 'example.com', '*', '1.3.6.1', '$0$secret', '7'],
];
export const PLAIN_STRINGS = ['a', 'b', 'eth0', 'two words', ...FORMATTED_STRINGS];
/** With what codecs get wrong. */
const STRINGS = [
  ...PLAIN_STRINGS,
  ...['', ' padded ', 'a\r\nb\tc', '&amp; <b> ]]>', `both ' and "`, 'a,b/c=d%2C', '\\', 'é😀'],
  ...['__proto__', '2026-01-02T03:04:05Z'],
];

const derivedFrom = (base: Identity): Identity[] =>
  base.derived.flatMap((identity) => [identity, ...derivedFrom(identity)]);

function textsFor(type: YangType, strings: readonly string[]): readonly string[] {
  switch (type.kind) {
    case 'string':
      return strings;
    case 'boolean':
      return ['true', 'false'];
    case 'empty':
      return [''];
    case 'binary':
      return ['', 'AA==', 'eWFuZw==', '/+8A', 'AAECAwQFBgcICQoLDA0ODw=='];
    case 'enumeration':
      return type.enums.map(({ name }) => name);
    case 'bits':
      return [...type.bits.map(({ name }) => name), type.bits.map(({ name }) => name).join(' ')];
    case 'identityref':
      return derivedFrom(type.bases[0])
        .slice(0, 8)
        .map(({ qualifiedName }) => qualifiedName);
    case 'instance-identifier':
      return [];
    case 'leafref':
      return textsFor(type.target.type, strings);
    case 'union':
      return type.members.flatMap((member) => textsFor(member, strings));
    case 'decimal64':
      return ['0', '1', '-1.5', '2.50', '9.2', '0.01'];
    default: {
      const edges = type.range?.intervals.flatMap(({ min, max }) => [min, max]) ?? [];
      const widest = [127n, -128n, 65535n, 2n ** 32n - 1n, -(2n ** 63n), 2n ** 64n - 1n];
      return [0n, 1n, 2n, 10n, 1500n, ...edges, ...widest].map(String);
    }
  }
}

/** Makes trees whose values fit their types. Keys, choices and mandatory nodes are kept too. */
export class RandomData {
  private readonly pools = new Map<YangType, Value[]>();
  private validator: Validator | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly random: Random,
    private readonly options: RandomDataOptions = {},
  ) {}

  /** It may break a `must`, `when`, `unique` or reference. */
  tree(): Branch {
    return this.branch(this.schema.root)!;
  }

  /** A tree from which whatever breaks a constraint has been cut. */
  validTree(): Branch {
    this.validator ??= new Validator(this.schema);
    const content = this.options.state ? 'all' : 'config';
    for (let attempt = 0; attempt < 100; attempt++) {
      for (let root = this.tree(), before; root !== before;) {
        const violations = this.validator.validate((before = root), { content });
        if (violations.length === 0) return root;
        for (const { path = [] } of violations) root = cut(root, before, path);
      }
    }
    throw new Error('No valid tree was found.');
  }

  /** Undefined if no sample fits the type. */
  value(type: YangType): Value | undefined {
    let pool = this.pools.get(type);
    if (!pool) {
      const context = moduleNameContext('text', this.schema);
      const values = textsFor(type, this.options.strings ?? STRINGS).map((text) =>
        type.parse(text, context),
      );
      pool = values.filter((value): value is Value => !(value instanceof Rejection));
      this.pools.set(type, pool);
    }
    return this.random.pick(this.random.chance(0.5) ? pool.slice(0, 2) : pool);
  }

  /** Undefined for a list entry whose key has no sample. */
  branch(node: BranchSchema): Branch | undefined {
    const slots = emptySlots(node);
    const fill = (children: readonly (DataSchema | ChoiceSchema)[]) => {
      for (const child of children) {
        if (!this.wants(child, node)) continue;
        if (child.kind === 'choice') fill(this.random.pick(child.cases)?.children ?? []);
        else slots[child.slot] = unlessVacant(this.child(child));
      }
    };
    fill(node.children);
    const lacksKey =
      node.kind === 'list' && node.keys.some(({ slot }) => slots[slot] === undefined);
    return lacksKey ? undefined : new Branch(node, slots);
  }

  private wants(node: DataSchema | ChoiceSchema, parent: BranchSchema): boolean {
    const { state = false, density = 0.6 } = this.options;
    if (!node.config && !state && (parent.kind === 'root' || parent.config)) return false;
    if (node.kind === 'container' && !node.presence) return true;
    const isRequired =
      ('mandatory' in node && node.mandatory) ||
      ('isKey' in node && node.isKey) ||
      ('minElements' in node && node.minElements > 0);
    return isRequired || this.random.chance(density);
  }

  private child(node: DataSchema): Child | undefined {
    if (node.kind === 'leaf') return this.value(node.type);
    if (node.kind === 'container') return this.branch(node);
    if (node.kind !== 'list' && node.kind !== 'leaf-list') {
      const text = `{"${this.random.pick(['note', 'memo'])}":"${this.random.pick(['x', 'y'])}"}`;
      return new AnyContent({ encoding: 'json', text });
    }
    const entries = new EntriesBuilder(node);
    const wanted = Math.max(node.minElements, 1 + this.random.below(this.options.maxEntries ?? 3));
    for (let count = Math.min(wanted, node.maxElements); count > 0; count--) {
      const entry = node.kind === 'list' ? this.branch(node) : this.value(node.type);
      if (entry !== undefined) entries.add(entry);
    }
    return entries.build();
  }
}

/** Removes the node at `path`, or the nearest ancestor that exists and can be removed. */
function cut(root: Branch, judged: Branch, path: Parameters<typeof findAt>[1]): Branch {
  if (path.length === 0) return root;
  const { node, keys, position } = path.at(-1)!;
  const isWholeList = (node.kind === 'list' || node.kind === 'leaf-list') && !keys && !position;
  const stays = isWholeList || (node.kind === 'leaf' && node.isKey);
  if (stays || findAt(judged, path) === undefined) return cut(root, judged, path.slice(0, -1));
  return applyEdits(root, [{ operation: 'remove', path }]);
}
