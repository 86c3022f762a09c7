// What can be named at a place in a module. Nothing is compiled, so it holds for a broken one too.
import { NODE_KEYWORDS } from '../../../yang/syntax/grammar.js';
import { splitName } from '../../../yang/syntax/statement.js';
import { childrenNamed, type Sketch, unitOf } from './sketch.js';
import type { Workspace } from './workspace.js';

/** A node of the schema tree. It has no parent at the top, and where a grouping is used is not known. */
interface Place {
  readonly node: Sketch;
  readonly parent?: Place;
  /** The prefix of its module, as the file that asks writes it. */
  readonly prefix: string;
}

/** By how it is written there. */
export type Names = Map<string, Sketch>;

const DEFINED_BY: Partial<Record<string, string>> = {
  type: 'typedef',
  uses: 'grouping',
  base: 'identity',
  'if-feature': 'feature',
};
const SCHEMA_PATHS = ['augment', 'deviation', 'refine', 'unique', 'key'];
const DATA_PATHS = ['path', 'must', 'when'];
const isTransparent = ({ keyword }: Sketch) => keyword === 'choice' || keyword === 'case';
const isNode = ({ keyword }: Sketch) =>
  NODE_KEYWORDS.has(keyword) || keyword === 'input' || keyword === 'output';
const nameOf = ({ keyword, argument }: Sketch) => argument || keyword;
const stepsOf = (path: string) => path.trim().split('/');
const MOST_NESTING = 64;

export class Scope {
  private readonly prefixes;

  constructor(
    private readonly workspace: Workspace,
    private readonly statement: Sketch,
  ) {
    this.prefixes = workspace.prefixesAt(statement);
  }

  /** For a word of the argument, which comes after `before`. With a prefix, only that module's. */
  namesAfter(before: string, prefix?: string): Names {
    const { keyword } = this.statement;
    const kind = DEFINED_BY[keyword];
    if (kind) return this.definitions(kind, prefix);
    const isInLiteral = DATA_PATHS.includes(keyword) && /[=,]\s*\\?["']$/.test(before);
    if (keyword === 'default' || isInLiteral) return this.definitions('identity', prefix);
    if (![...SCHEMA_PATHS, ...DATA_PATHS].includes(keyword)) return new Map();
    const places = this.placesAfter(before);
    const names = places.flatMap(({ node, prefix: own }) => {
      const written = [...this.prefixes].filter(([, units]) => units === this.prefixes.get(own));
      return written.map(
        ([each]) => [each ? `${each}:${nameOf(node)}` : nameOf(node), node] as const,
      );
    });
    return new Map(names);
  }

  definitions(kind: string, only?: string): Names {
    const names: Names = new Map();
    for (const [prefix, units] of this.prefixes) {
      if (only !== undefined && prefix !== only) continue;
      const blocks = [...units()];
      // RFC 7950 5.5: typedefs and groupings can also be local.
      if (units === this.prefixes.get(''))
        for (let block = this.statement.parent; block; block = block.parent) blocks.push(block);
      for (const each of blocks.flatMap((block) => childrenNamed(block, kind))) {
        names.set(prefix ? `${prefix}:${each.argument}` : each.argument, each);
      }
    }
    return names;
  }

  private placesAfter(before: string): Place[] {
    const { statement } = this;
    const isData = DATA_PATHS.includes(statement.keyword);
    const joined = before.replace(/["']\s*\+\s*["']|\[[^[\]]*\]/g, '').replace(/\[\s*$/, '/');
    const path = /(?:current\(\))?[\w.:/-]*$/.exec(joined)?.[0] ?? '';
    const steps = stepsOf(path.replace('current()', '.')).slice(0, -1);
    if (steps[0] === '') return this.walk(undefined, steps.slice(1), isData);
    const start = this.placeOf(
      statement.keyword === 'when' || statement.keyword === 'must' ? statement.parent : statement,
    );
    return start ? this.walk(start, steps, isData) : [];
  }

  /** The children of where the steps lead. */
  private walk(start: Place | undefined, steps: readonly string[], isData: boolean): Place[] {
    let place = start;
    for (const step of steps.filter((each) => each !== '.')) {
      const next = step === '..' ? dataParentOf(place) : this.childAt(place, step, isData);
      if (!next && (step !== '..' || place?.node.keyword === 'grouping')) return [];
      place = next;
    }
    return this.childrenOf(place, isData);
  }

  private childAt(parent: Place | undefined, step: string, isData: boolean): Place | undefined {
    const { prefix = '', name } = splitName(step);
    const named = this.childrenOf(parent, isData, prefix).filter(
      ({ node }) => nameOf(node) === name,
    );
    return (
      named.find((each) => this.prefixes.get(each.prefix) === this.prefixes.get(prefix)) ?? named[0]
    );
  }

  /** Of the closest node around a statement, or of what an `augment`, `deviation` or `uses` there leads into. */
  private placeOf(inner: Sketch | undefined): Place | undefined {
    const node = inner === this.statement ? inner.parent : inner;
    if (!node || node === unitOf(node)) return undefined;
    if (node.keyword === 'grouping') return { node, prefix: '' };
    const parent = this.placeOf(node.parent);
    if (isNode(node)) return { node, parent, prefix: '' };
    if (node.keyword === 'uses') return parent ?? { node: unitOf(node), prefix: '' };
    if (!['augment', 'deviation', 'refine'].includes(node.keyword)) return parent;
    let place = node.argument.startsWith('/') ? undefined : parent;
    for (const step of stepsOf(node.argument).filter(Boolean)) {
      if (!(place = this.childAt(place, step, false))) break;
    }
    return place;
  }

  /** With `only`, other modules than that prefix's are not searched for augments. */
  private childrenOf(parent: Place | undefined, isData: boolean, only?: string): Place[] {
    const trail = trailOf(parent);
    const blocks = [...this.prefixes]
      .filter(([prefix]) => (only === undefined ? prefix !== '' : prefix === only))
      .flatMap(([prefix, units]) => units().map((unit) => ({ prefix, unit })))
      .flatMap(({ prefix, unit }) =>
        (parent
          ? childrenNamed(unit, 'augment').filter((each) => leadsTo(each, trail))
          : [unit]
        ).map((block) => ({ prefix, block })),
      );
    if (parent) blocks.unshift({ prefix: parent.prefix, block: parent.node });
    const places = blocks.flatMap(({ prefix, block }) =>
      this.nodesIn(block).map((node) => ({ node, parent, prefix })),
    );
    return places.flatMap((place) =>
      isData && isTransparent(place.node) ? this.childrenOf(place, true, only) : place,
    );
  }

  private nodesIn(block: Sketch, depth = 0): Sketch[] {
    return block.children.flatMap((child) => {
      if (child.keyword !== 'uses') return isNode(child) ? child : [];
      const { prefix = '' } = splitName(child.argument);
      const grouping = new Scope(this.workspace, child)
        .definitions('grouping', prefix)
        .get(child.argument);
      return grouping && depth < MOST_NESTING && grouping !== block
        ? this.nodesIn(grouping, depth + 1)
        : [];
    });
  }
}

function dataParentOf(place: Place | undefined): Place | undefined {
  const parent = place?.parent;
  return parent && isTransparent(parent.node) ? dataParentOf(parent) : parent;
}

const trailOf = (place: Place | undefined): string =>
  place ? `${trailOf(place.parent)}/${nameOf(place.node)}` : '';

const leadsTo = ({ argument }: Sketch, trail: string) =>
  argument.replace(/[\w.-]+:|\s/g, '') === trail;
