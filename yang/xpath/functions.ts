// The functions of XPath 1.0 section 4 and RFC 7950 10.
import { compilePattern } from '../patterns/compile-pattern.js';
import type { Identity } from '../schema/schema.js';
import { textOf } from '../types/value.js';
import type { CallNode, XPathNode } from './ast.js';
import { numberOfNode, qualify } from './conversions.js';
import type { Cursor } from './cursor.js';
import { compileCount } from './paths.js';
import type { Compiler, Evaluator, Scope, XPathValue } from './scope.js';
import { sharing } from './shared-results.js';
import type { FunctionName } from './signatures.js';
import { actualType, identityIn } from './typed-value.js';

/** The parser has checked how many there are. */
type Arguments = readonly [XPathNode, XPathNode, ...XPathNode[]];
type Definition = (args: Arguments, compiler: Compiler) => Evaluator<XPathValue>;

const CONTEXT_NODE: XPathNode = { kind: 'path', start: 'context', steps: [] };
const CHARACTERS_PER_STEP = 16;
/** Translating a pattern costs about as much as visiting this many nodes. */
const STEPS_PER_PATTERN = 1000;
const STEPS_PER_PATTERN_CHARACTER = 50;
const MATCHING_STEPS_PER_STEP = 4;

export function compileCall({ name, args }: CallNode, compiler: Compiler): Evaluator<XPathValue> {
  const given = args.length > 0 ? args : [CONTEXT_NODE];
  return FUNCTIONS[name](given as Arguments, compiler);
}

function charge(texts: readonly string[], { tree }: Scope): void {
  for (const { length } of texts) tree.spend(1 + length / CHARACTERS_PER_STEP);
}

function ofStrings(apply: (texts: [string, string, string]) => XPathValue): Definition {
  return (args, compiler) => {
    const strings = args.map((arg) => compiler.string(arg));
    return (at, scope) => {
      const texts = strings.map((string) => string(at, scope));
      charge(texts, scope);
      return apply(texts as [string, string, string]);
    };
  };
}

function ofNumber(apply: (number: number) => number): Definition {
  return ([arg], compiler) => {
    const number = compiler.number(arg);
    return (at, scope) => apply(number(at, scope));
  };
}

function ofFirstNode(apply: (node: Cursor | undefined, scope: Scope) => XPathValue): Definition {
  return ([arg], compiler) => {
    const nodes = compiler.nodes(arg);
    return (at, scope) => apply(nodes(at, scope)[0], scope);
  };
}

const substring: Definition = ([subject, start, length], compiler) => {
  const [string, from] = [compiler.string(subject), compiler.number(start)];
  const count = length && compiler.number(length);
  return (at, scope) => {
    const text = string(at, scope);
    charge([text], scope);
    const first = Math.round(from(at, scope));
    const end = count ? first + Math.round(count(at, scope)) : Infinity;
    return [...text].filter((_, index) => index + 1 >= first && index + 1 < end).join('');
  };
};

function translate([text, from, to]: [string, string, string]): string {
  const replacements = [...to];
  const pairs = [...from].map((character, at) => [character, replacements[at] ?? ''] as const);
  const table = new Map(pairs.reverse());
  return [...text].map((character) => table.get(character) ?? character).join('');
}

const reMatch: Definition = ([subject, pattern], compiler) => {
  const [string, source] = [compiler.string(subject), compiler.string(pattern)];
  let last: { readonly source: string; readonly matches: (text: string) => boolean } | undefined;
  let payer: Scope['tree'] | undefined;
  const spend = (steps: number) => payer?.spend(steps / MATCHING_STEPS_PER_STEP);
  return (at, scope) => {
    const texts = [string(at, scope), source(at, scope)] as const;
    charge(texts, scope);
    payer = scope.tree;
    try {
      if (last?.source !== texts[1]) {
        payer.spend(STEPS_PER_PATTERN + STEPS_PER_PATTERN_CHARACTER * texts[1].length);
        last = { source: texts[1], matches: compilePattern(texts[1], { spend }) };
      }
      return last.matches(texts[0]);
    } finally {
      // The compiled expression outlives the data.
      payer = undefined;
    }
  };
};

function isDerived({ bases }: Identity, base: string): boolean {
  return bases.some((parent) => parent.qualifiedName === base || isDerived(parent, base));
}

function derivedFrom(orSelf: boolean): Definition {
  return ([subject, name], compiler) => {
    const [nodes, string] = [compiler.nodes(subject), compiler.string(name)];
    return (at, scope) => {
      const base = qualify(string(at, scope), compiler.expression);
      return nodes(at, scope).some((node) => {
        const identity = identityIn(node, scope.tree.schema);
        if (!identity) return false;
        return (orSelf && identity.qualifiedName === base) || isDerived(identity, base);
      });
    };
  };
}

const FUNCTIONS: Readonly<Record<FunctionName, Definition>> = {
  last: () => (_, scope) => scope.size,
  position: () => (_, scope) => scope.position,
  count: ([arg], compiler) => sharing(arg, compiler, compileCount(arg, compiler)),
  // YANG data has neither ID attributes nor xml:lang.
  id: () => () => [],
  lang: () => () => false,
  'local-name': ofFirstNode((node) => node?.element?.name ?? ''),
  'namespace-uri': ofFirstNode((node) => node?.element?.module.namespace ?? ''),
  name: ofFirstNode((node) => {
    const element = node?.element;
    return element ? `${element.module.prefix}:${element.name}` : '';
  }),

  string: ([arg], compiler) => compiler.string(arg),
  concat: ofStrings((texts) => texts.join('')),
  'starts-with': ofStrings(([text, start]) => text.startsWith(start)),
  contains: ofStrings(([text, part]) => text.includes(part)),
  'substring-before': ofStrings(([text, part]) => text.slice(0, Math.max(0, text.indexOf(part)))),
  'substring-after': ofStrings(([text, part]) =>
    text.includes(part) ? text.slice(text.indexOf(part) + part.length) : '',
  ),
  substring,
  'string-length': ofStrings(([text]) => [...text].length),
  'normalize-space': ofStrings(([text]) => text.match(/[^ \t\r\n]+/g)?.join(' ') ?? ''),
  translate: ofStrings(translate),

  boolean: ([arg], compiler) => compiler.boolean(arg),
  not: ([arg], compiler) => {
    const test = compiler.boolean(arg);
    return (at, scope) => !test(at, scope);
  },
  true: () => () => true,
  false: () => () => false,

  number: ([arg], compiler) => compiler.number(arg),
  sum: ([arg], compiler) => {
    const nodes = compiler.nodes(arg);
    return sharing(arg, compiler, (at, scope) =>
      nodes(at, scope).reduce((sum, node) => sum + numberOfNode(node, scope.tree), 0),
    );
  },
  floor: ofNumber(Math.floor),
  ceiling: ofNumber(Math.ceil),
  round: ofNumber(Math.round),

  current: () => (_, scope) => [scope.current],
  're-match': reMatch,
  deref: (args, compiler) =>
    ofFirstNode((node, { tree }) =>
      node?.value === undefined || node.isText ? [] : compiler.targetsOf(node, tree),
    )(args, compiler),
  'derived-from': derivedFrom(false),
  'derived-from-or-self': derivedFrom(true),
  'enum-value': ofFirstNode((node, { tree }) => {
    const type = actualType(node, tree.schema);
    if (type?.kind !== 'enumeration') return NaN;
    return type.enums.find(({ name }) => name === node?.value)?.value ?? NaN;
  }),
  'bit-is-set': ([subject, name], compiler) => {
    const [nodes, bit] = [compiler.nodes(subject), compiler.string(name)];
    return (at, scope) => {
      const [node] = nodes(at, scope);
      if (!node?.value || actualType(node, scope.tree.schema)?.kind !== 'bits') return false;
      return textOf(node.value).split(' ').includes(bit(at, scope));
    };
  },
};
