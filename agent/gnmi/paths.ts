// gnmi-path-conventions.md: a request's path, with its wildcards, as the paths of the schema.
import { status } from '@grpc/grpc-js';
import { unknownNode } from '../../yang/codec/unknown-node.js';
import type { Meter } from '../../yang/meter.js';
import type { BranchSchema, DataSchema, Schema } from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { Rejection } from '../../yang/types/rejection.js';
import type { Value } from '../../yang/types/value.js';
import { GnmiError, invalid } from './errors.js';
import { withModuleOfIdentity } from './loose-json.js';
import type { Path, PathElem } from './messages.js';
import { childrenNamed, qualifiedName } from './names.js';

/** A key that is undefined matches any. */
export interface PatternStep {
  readonly node: DataSchema;
  readonly keys?: readonly (Value | undefined)[];
}
export type Pattern = readonly PatternStep[];

export interface ResolvedPath {
  /** For messages. */
  readonly text: string;
  readonly origin: string;
  readonly hasModuleNames: boolean;
  readonly hasWildNames: boolean;
  /** None lies within another. */
  readonly patterns: readonly Pattern[];
}

export interface PathContext {
  readonly schema: Schema;
  readonly meter: Meter;
  /** For a path that the schema lacks. */
  readonly unknown: status.UNIMPLEMENTED | status.NOT_FOUND;
}

/** Each is all the data. Any other origin is the module of the first element. */
const COMMON_ORIGINS = ['', 'openconfig', 'rfc7951'];
const BYTES_PER_STEP = 300;
const MOST_ELEMENTS = 256;
const NAME = /^(?:\*|\.\.\.|(?:[A-Za-z_][\w.-]*:)?[A-Za-z_][\w.-]*)$/;

const textOfElem = ({ name = '', key = {} }: PathElem) =>
  name + Object.entries(key).reduce((text, [leaf, value]) => `${text}[${leaf}=${value}]`, '');

export function resolvePath(
  context: PathContext,
  prefix: Path = {},
  path: Path = {},
): ResolvedPath {
  const elems = [...(prefix.elem ?? []), ...(path.elem ?? [])];
  const text = `/${elems.map(textOfElem).join('/')}`;
  const origin = prefix.origin || path.origin || '';
  if (prefix.origin && path.origin) throw invalid(`${text} has an origin, and so has its prefix.`);
  if (path.target) throw invalid(`${text} has a target, which belongs in the prefix.`);
  if ([prefix, path].some(({ element, elem }) => element && !elem)) {
    throw invalid('A path must be given in "elem": "element" ended with gNMI 0.4.');
  }
  if (elems.length > MOST_ELEMENTS) throw invalid(`A path has at most ${MOST_ELEMENTS} elements.`);
  const names = elems.map(({ name = '' }) => name);
  const malformed = names.find((name) => !NAME.test(name));
  if (malformed !== undefined) throw invalid(`${text}: "${malformed}" is no name of a node.`);

  const module = COMMON_ORIGINS.includes(origin) ? undefined : origin;
  if (module && !context.schema.moduleNamed(module)) {
    const message = `The origin "${origin}" is not "openconfig", "rfc7951" or the name of a module.`;
    throw new GnmiError(context.unknown, message);
  }
  const wanted = withoutNeedlessWildcards(elems);
  if (module && wanted.length === 0) wanted.push({ name: '*' });
  const hasWildNames = wanted.some(({ name }) => name === '*' || name === '...');
  const matcher = new Matcher(context, text, wanted, { hasWildNames, module });
  const patterns = wanted.length === 0 ? [[]] : [...matcher.below(context.schema.root, [], [0])];
  if (patterns.length === 0) throw new GnmiError(context.unknown, `No node matches ${text}.`);
  const hasModuleNames = origin === 'rfc7951' || names.some((name) => name.includes(':'));
  return { text, origin, hasModuleNames, hasWildNames, patterns };
}

/** A path includes all below it, so `...` at its end adds nothing. */
function withoutNeedlessWildcards(elems: readonly PathElem[]): PathElem[] {
  const named = elems.slice(0, elems.findLastIndex(({ name }) => name !== '...') + 1);
  return named.filter(({ name }, at) => name !== '...' || named[at + 1]?.name !== '...');
}

/** Visits each node of the schema at most once for each set of keys that leads to it. */
class Matcher {
  constructor(
    private readonly context: PathContext,
    private readonly text: string,
    private readonly elems: readonly PathElem[],
    private readonly options: { readonly hasWildNames: boolean; readonly module?: string },
  ) {}

  /** `positions` are those of the elements that a child of `parent` could match. */
  *below(parent: BranchSchema, above: Pattern, positions: readonly number[]): Generator<Pattern> {
    const { elems } = this;
    const skipping = positions.filter((at) => elems[at]?.name === '...');
    const naming = [...new Set(positions.map((at) => (skipping.includes(at) ? at + 1 : at)))];
    const named = naming.map((at) => this.childrenFor(parent, elems[at]?.name as string));
    for (const node of skipping.length > 0
      ? this.childrenFor(parent, '*')
      : new Set(named.flat())) {
      const onward = [...skipping];
      const keyed: [PatternStep, number[]][] = [];
      for (const [index, at] of naming.entries()) {
        const step = named[index]?.includes(node) && this.stepFor(node, elems[at] as PathElem);
        if (step && step.keys) keyed.push([step, [at + 1]]);
        else if (step) onward.push(at + 1);
      }
      const ways = onward.includes(elems.length) ? [] : keyed;
      for (const [step, next] of [[{ node }, onward] as const, ...ways]) {
        this.context.meter.charge(
          next.includes(elems.length) ? BYTES_PER_STEP * (above.length + 1) : 1,
        );
        if (next.includes(elems.length)) yield [...above, step];
        else if (next.length > 0) yield* this.inside(step, above, next);
      }
    }
  }

  private *inside(step: PatternStep, above: Pattern, positions: readonly number[]) {
    const { node } = step;
    const isKeyless = node.kind === 'list' && node.keys.length === 0;
    if ('dataChildren' in node && !isKeyless) yield* this.below(node, [...above, step], positions);
    else if (!this.options.hasWildNames) {
      const kind = isKeyless ? 'list without keys' : node.kind;
      const message = `${this.text}: nothing can follow the ${kind} "${node.name}" in a path.`;
      throw new GnmiError(this.context.unknown, message);
    }
  }

  private childrenFor(parent: BranchSchema, written: string): readonly DataSchema[] {
    const module = parent.kind === 'root' ? this.options.module : undefined;
    if (written === '*') {
      return parent.dataChildren.filter((node) => !module || node.module.name === module);
    }
    const name = module && !written.includes(':') ? `${module}:${written}` : written;
    const found = childrenNamed(parent, name);
    if (this.options.hasWildNames || found.length === 1) return found;
    if (found.length > 1) {
      throw invalid(`${this.text}: "${name}" can be ${found.map(qualifiedName).join(' or ')}.`);
    }
    const [bare = '', qualifier = ''] = name.split(':').reverse();
    const { schema, unknown } = this.context;
    const fault = unknownNode(schema, parent, parent.dataChildren, {
      encoding: 'json',
      name: bare,
      qualifier,
    });
    throw new GnmiError(unknown, `${this.text}: ${fault.message}`);
  }

  /** Undefined if a wildcard has led to a node that cannot have these keys. */
  private stepFor(node: DataSchema, { key = {} }: PathElem): PatternStep | undefined {
    const given = new Map(
      Object.entries(key).map(([name, text]) => [name.replace(/^.*:/, ''), text]),
    );
    const leaves = node.kind === 'list' ? node.keys : [];
    const refuse = (reason: string) => {
      if (!this.options.hasWildNames) throw invalid(`${this.text}: ${reason}`);
      return undefined;
    };
    const stray = [...given.keys()].find((name) => !leaves.some((leaf) => leaf.name === name));
    if (stray !== undefined) {
      const names = leaves.map(({ name }) => `"${name}"`).join(', ');
      return refuse(`"${node.name}" has no key "${stray}".${names && ` It has ${names}.`}`);
    }
    const { schema } = this.context;
    const keys = leaves.map((leaf) => {
      const text = given.get(leaf.name) ?? '*';
      const context = moduleNameContext('text', schema, leaf.module);
      return text === '*'
        ? undefined
        : leaf.type.parse(withModuleOfIdentity(schema, leaf, text), context);
    });
    const rejection = keys.find((value) => value instanceof Rejection);
    if (rejection) return refuse(rejection.message);
    return keys.every((value) => value === undefined) ? { node } : { node, keys: keys as Value[] };
  }
}
