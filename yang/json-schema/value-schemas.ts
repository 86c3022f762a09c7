// RFC 7951 6. A schema may accept more than its type does, and never less.
import { nativeMatcher } from '../patterns/native-matcher.js';
import { parsePattern } from '../patterns/parse-pattern.js';
import { identitiesDerivedFrom } from '../types/identityref.js';
import { limitsOf } from '../types/integer.js';
import type { Bounds, Pattern } from '../types/restrictions.js';
import type { FacetsOf, YangType } from '../schema/schema.js';

/** Members that are undefined drop out of the JSON. */
export type JsonSchema = Readonly<Record<string, unknown>>;

/** Translates a pattern of XML Schema. */
type Dialect = (xsd: string) => string;

/** YANG descriptions are wrapped by hand, which Markdown would keep or take for code. */
export const prose = (text?: string) =>
  text
    ?.trim()
    .replace(/(?<!\n)\n(?!\n)\s*/g, ' ')
    .replace(/^ +/gm, '');

/** For a type that is no union and no leafref. */
export function valueSchemaOf(type: YangType, home: string, dialect = inEcmaDialect): JsonSchema {
  switch (type.kind) {
    case 'int8':
    case 'int16':
    case 'int32':
    case 'uint8':
    case 'uint16':
    case 'uint32': {
      const ranges = type.range?.intervals ?? [limitsOf(type.kind)];
      const format = type.kind === 'uint32' ? 'int64' : 'int32';
      return { type: 'integer', format, ...within(ranges, 'minimum', 'maximum') };
    }
    case 'int64':
    case 'uint64':
      return numberAsString(type, '^[+-]?[0-9]+$');
    case 'decimal64':
      return numberAsString(type, '^[+-]?[0-9]+(\\.[0-9]+)?$');
    case 'string':
      return stringSchemaOf(type, dialect);
    case 'binary':
      return { type: 'string', contentEncoding: 'base64' };
    case 'boolean':
      return { type: 'boolean' };
    case 'empty':
      return { type: 'array', items: { type: 'null' }, minItems: 1, maxItems: 1 };
    case 'enumeration':
      return oneOf(type.enums.map(({ name }) => name));
    case 'bits': {
      const names = type.bits.map(({ name }) => name).join(', ');
      return { type: 'string', description: `Any of these, with spaces between: ${names}.` };
    }
    case 'identityref': {
      const all = identitiesDerivedFrom(type.bases).filter(({ module }) => module.implemented);
      const bare = all.filter(({ module }) => module.name === home).map(({ name }) => name);
      return oneOf([...all.map(({ qualifiedName }) => qualifiedName), ...bare]);
    }
    default:
      return { type: 'string' };
  }
}

/** Validators refuse an empty `enum`. */
const oneOf = (names: string[]) => ({
  type: 'string',
  ...(names.length > 0 ? { enum: names } : { not: {} }),
});

function numberAsString({ kind, range }: { kind: string; range?: Bounds }, pattern: string) {
  return { type: 'string', pattern, description: `${kind}${range ? `, ${range.text}` : ''}` };
}

function within(intervals: Bounds['intervals'], lower: string, upper: string): JsonSchema {
  const each = intervals.map(({ min, max }) => ({
    [lower]: Number(min),
    [upper]: max > Number.MAX_SAFE_INTEGER ? undefined : Number(max),
  }));
  return each.length === 1 ? { ...each[0] } : { anyOf: each };
}

function stringSchemaOf({ length, patterns }: FacetsOf<'string'>, dialect: Dialect): JsonSchema {
  const tests = patterns.flatMap((pattern) => patternSchemaOf(pattern, dialect));
  return {
    type: 'string',
    ...(length && within(length.intervals, 'minLength', 'maxLength')),
    ...(tests.length > 1 ? { allOf: tests } : tests[0]),
  };
}

function patternSchemaOf({ text, inverted }: Pattern, dialect: Dialect): JsonSchema[] {
  // Whether these are anchors or literals depends on the module, which the type does not tell.
  if (/(?<![[\\])\^|(?<!\\)\$/.test(text)) return [];
  const pattern = dialect(text);
  return [inverted ? { not: { pattern } } : { pattern }];
}

/** JSON Schema 6.4. The module's own text is easier to read, where it means the same. */
export function inEcmaDialect(xsd: string): string {
  const translated = () => nativeMatcher(parsePattern(xsd, false)).source;
  if (/\\[Dsicw]|\\[SICW]|\{Is|-\[/.test(xsd)) return translated();
  const asWritten = xsd.replace(/\\./g, (escape) => (escape === '\\d' ? '\\p{Nd}' : escape));
  try {
    return new RegExp(`^(?:${asWritten})$`, 'u').source;
  } catch {
    return translated();
  }
}
