import type { FacetsOf, Schema, YangType } from '../schema/schema.js';
import { moduleNameContext } from '../types/context.js';
import type { ValueSchema } from '../types/describe.js';
import { localName } from '../types/explain.js';
import { identitiesDerivedFrom } from '../types/identityref.js';
import { limitsOf } from '../types/integer.js';
import { Rejection } from '../types/rejection.js';
import { alternativesOf } from '../types/union.js';
import { textOf, type Value } from '../types/value.js';
import { lineageOf } from '../schema/navigate.js';
import { textsMatching } from './pattern-text.js';

export const MOST_ENTRIES = 1000;

/** By a typedef's name. The addresses and names are those that are kept for documentation. */
const CUSTOMARY: readonly (readonly [RegExp, (number: number) => string])[] = [
  [/ipv4-prefix/, (n) => `192.0.${n + 1}.0/24`],
  [/ipv6-prefix/, (n) => `2001:db8:${n}::/48`],
  [/ipv4-address|dotted-quad/, (n) => `192.0.2.${n}`],
  [/ipv6-address/, (n) => `2001:db8::${n}`],
  [/(mac|phys)-address/, (n) => `00:00:5e:00:53:${n.toString(16).padStart(2, '0')}`],
  [/(domain|host)-name/, (n) => `host${n}.example.com`],
  [/^uri$/, (n) => `https://example.com/${n}`],
  [/date-and-time/, (n) => `${2025 + n}-01-01T00:00:00Z`],
  [/xpath/, () => '/*'],
];

/** The values that a leaf can take, the likeliest first. Each is made when it is asked for. */
export class SampleValues {
  private readonly found = new Map<ValueSchema, { values: Value[]; rest: Iterator<string> }>();

  constructor(private readonly schema: Schema) {}

  at(node: ValueSchema, index: number): Value | undefined {
    const state = this.found.get(node) ?? { values: [], rest: textsFor(node) };
    this.found.set(node, state);
    for (let next; state.values.length <= index && !(next = state.rest.next()).done;) {
      const value = this.parse(node, next.value);
      if (value !== undefined && !state.values.includes(value)) state.values.push(value);
    }
    return state.values[index];
  }

  /** Those that are only imported, and whose identities a leaf without any value could take. */
  get wantedModules(): string[] {
    const types = [...this.found].flatMap(([{ type }, { values }]) =>
      values.length === 0 ? alternativesOf(type) : [],
    );
    const identities = types.flatMap((type) =>
      type.kind === 'identityref' ? identitiesDerivedFrom(type.bases) : [],
    );
    return [...new Set(identities.map(({ module }) => module.name))];
  }

  parse({ type, module }: ValueSchema, text: string): Value | undefined {
    const value = type.parse(text, moduleNameContext('text', this.schema, module));
    return value instanceof Rejection ? undefined : value;
  }
}

function* textsFor(node: ValueSchema): Generator<string, void> {
  if (node.kind === 'leaf-list') yield* node.defaults.map(textOf);
  else if (node.default !== undefined) yield textOf(node.default);
  yield* textsOfType(node.type, node);
}

function* counting(text: (number: number) => string): Generator<string, void> {
  for (let number = 1; number <= MOST_ENTRIES; number++) yield text(number);
}

function* textsOfType(type: YangType, node: ValueSchema): Generator<string, void> {
  switch (type.kind) {
    case 'union':
      for (const member of type.members) yield* textsOfType(member, node);
      return;
    case 'leafref':
      return yield* textsFor(type.target);
    case 'string':
      return yield* strings(type, node.name);
    case 'binary': {
      const { min = 0n, max = 3n } = type.length?.intervals[0] ?? {};
      const size = Math.min(Math.max(Number(min), 3), Number(max), 2 ** 16);
      return yield* counting((n) => btoa(String(n).padStart(size, '0').slice(0, size)));
    }
    case 'boolean':
      yield* ['true', 'false'];
      return;
    case 'empty':
      yield '';
      return;
    case 'enumeration':
      return yield* type.enums.map(({ name }) => name);
    case 'bits':
      return yield* [...type.bits.map(({ name }) => name), ''];
    case 'identityref': {
      // One from which others derive is mostly a mere category.
      const all = identitiesDerivedFrom(type.bases);
      all.sort((a, b) => Math.sign(a.derived.length) - Math.sign(b.derived.length));
      return yield* all.map(({ qualifiedName }) => qualifiedName);
    }
    case 'instance-identifier': {
      const top = lineageOf(node).find((each) => 'slot' in each) ?? node;
      yield `/${top.module.name}:${top.name}`;
      return;
    }
    default:
      yield* numbers(type);
  }
}

function* numbers(type: Extract<YangType, { range?: unknown }>): Generator<string, void> {
  const digits = type.kind === 'decimal64' ? type.fractionDigits : 0;
  const one = 10n ** BigInt(digits);
  const write = (scaled: bigint) => {
    const text = String(scaled < 0n ? -scaled : scaled).padStart(digits + 1, '0');
    const fraction = digits > 0 ? `.${text.slice(-digits)}` : '';
    return `${scaled < 0n ? '-' : ''}${text.slice(0, text.length - digits)}${fraction}`;
  };
  const whole = limitsOf(type.kind === 'decimal64' ? 'int64' : type.kind);
  for (const { min, max } of type.range?.intervals ?? [whole]) {
    const start = min <= one && one <= max ? one : min;
    yield* counting((n) => write(start + BigInt(n - 1)));
    yield write(min);
  }
}

function* strings(type: FacetsOf<'string'>, name: string): Generator<string, void> {
  const { min = 0n, max = 255n } = type.length?.intervals[0] ?? {};
  const least = Math.min(Math.max(Number(min), 1), 2 ** 16);
  const fitted = (suffix: string) =>
    name.padEnd(least - suffix.length, 'x').slice(0, Number(max) - suffix.length) + suffix;
  const customary = CUSTOMARY.find(([shape]) =>
    type.typedefs.some((typedef) => shape.test(localName(typedef))),
  );
  if (customary) yield* counting(customary[1]);
  yield fitted('');
  const patterns = type.patterns.filter(({ inverted }) => !inverted);
  if (patterns.length === 0) yield* counting((n) => fitted(String(n + 1)));
  for (const { text } of patterns.toReversed()) yield* textsMatching(text, least);
  yield* textsMatching('.*', least);
}
