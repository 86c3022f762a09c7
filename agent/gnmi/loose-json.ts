// gNMI's own JSON (2.3.1) need not name modules, and has numbers where RFC 7951 has strings.
import type { JsonCursor } from '../../yang/json/cursor.js';
import type {
  BranchSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Schema,
  YangType,
} from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { Rejection } from '../../yang/types/rejection.js';
import { childrenNamed, qualifiedName } from './names.js';

type Leaf = LeafSchema | LeafListSchema;

/** With unions and leafrefs resolved. */
export function builtInTypesOf(type: YangType): YangType[] {
  if (type.kind === 'leafref') return builtInTypesOf(type.target.type);
  return type.kind === 'union' ? type.members.flatMap(builtInTypesOf) : [type];
}

const accepts = (schema: Schema, leaf: Leaf, value: string | number | boolean) =>
  !(leaf.type.parse(value, moduleNameContext('json', schema, leaf.module)) instanceof Rejection);

/** OpenConfig's clients write `BGP` for `openconfig-policy-types:BGP`. Other text stays as it is. */
export function withModuleOfIdentity(schema: Schema, leaf: Leaf, text: string): string {
  const takesIdentities = builtInTypesOf(leaf.type).some(({ kind }) => kind === 'identityref');
  if (!takesIdentities || accepts(schema, leaf, text)) return text;
  const names = schema.modules.flatMap(
    ({ identities }) => identities.get(text)?.qualifiedName ?? [],
  );
  const [only, another] = new Set(names.filter((name) => accepts(schema, leaf, name)));
  return only && !another ? only : text;
}

/** The value of `node` as RFC 7951 has it. What does not fit is copied, for the decoder to refuse. */
export function asRfc7951(
  schema: Schema,
  node: DataSchema | BranchSchema,
  cursor: JsonCursor,
): string {
  const kind = cursor.kind();
  const parts: string[] = [];
  if (kind === 'array' && (node.kind === 'list' || node.kind === 'leaf-list')) {
    cursor.items(() => parts.push(asRfc7951(schema, node, cursor)));
    return `[${parts.join()}]`;
  }
  if (kind === 'object' && 'dataChildren' in node) {
    cursor.members((name) => {
      const [child, another] = childrenNamed(node, name);
      parts.push(
        child && !another
          ? `"${qualifiedName(child)}":${asRfc7951(schema, child, cursor)}`
          : `${JSON.stringify(name)}:${cursor.text()}`,
      );
    });
    return `{${parts.join()}}`;
  }
  const isLeaf = kind === 'scalar' && (node.kind === 'leaf' || node.kind === 'leaf-list');
  return isLeaf ? scalarOf(schema, node, cursor) : cursor.text();
}

function scalarOf(schema: Schema, leaf: Leaf, cursor: JsonCursor): string {
  const value = cursor.scalar();
  if (typeof value === 'string') return JSON.stringify(withModuleOfIdentity(schema, leaf, value));
  const written = typeof value === 'number' ? (cursor.lastNumber as string) : String(value);
  if (value === null || accepts(schema, leaf, value)) return written;
  const kinds = builtInTypesOf(leaf.type).map(({ kind }) => kind);
  if (value === true && kinds.includes('empty')) return '[null]';
  const isWide = typeof value === 'number' && kinds.some((kind) => kind.endsWith('64'));
  return isWide ? `"${withoutExponent(written)}"` : written;
}

/** A double prints as 1e-7, which decimal64 does not read. */
function withoutExponent(written: string): string {
  const [, sign, whole, fraction = '', exponent] =
    /^(-?)(\d)(?:\.(\d+))?e-(\d\d?)$/i.exec(written) ?? [];
  return Number(exponent) > 0
    ? `${sign}0.${'0'.repeat(Number(exponent) - 1)}${whole}${fraction}`
    : written;
}
