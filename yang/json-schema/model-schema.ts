// A model as JSON Schema, for editors and validators that know no YANG. It is in draft 7, which
// most of them take. It leaves out what it cannot say, so that it refuses no valid document.
import { Selection } from '../codegen/selection.js';
import { memberName } from '../json/objects.js';
import type { CharacterSet, Range } from '../patterns/character-set.js';
import type { BranchSchema, ChoiceSchema, DataSchema, Schema, YangType } from '../schema/schema.js';
import { limitsOf } from '../types/integer.js';
import { alternativesOf } from '../types/union.js';
import { rangePattern } from './digits.js';
import { portablePattern, portableSet } from './portable-pattern.js';
import { type JsonSchema, prose, valueSchemaOf } from './value-schemas.js';

export interface JsonSchemaOptions {
  /** Describes state data too. */
  readonly state?: boolean;
  /** Demands nothing but keys, as for a fragment or the reply to a filtered request. */
  readonly partial?: boolean;
  /** Describes only these nodes, such as `/module:a/b`, and the way to them. */
  readonly subtrees?: readonly string[];
}

type Children = readonly (DataSchema | ChoiceSchema)[];

const BASE64 = '^(?:[\\r\\n]*[A-Za-z0-9+/=])*[\\r\\n]*$';
const QUADS = '^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$|[\\r\\n]';
const ILLEGAL_CHARACTERS: CharacterSet = {
  members: [
    [0, 8],
    [0x0b, 0x0c],
    [0x0e, 0x1f],
    [0xfdd0, 0xfdef],
    ...Array.from({ length: 17 }, (_, plane): Range => [
      plane * 0x10000 + 0xfffe,
      plane * 0x10000 + 0xffff,
    ]),
  ],
};

/** Throws a YangError if there is no such subtree. */
export function jsonSchemaOf(schema: Schema, options: JsonSchemaOptions = {}): JsonSchema {
  const writer = new SchemaWriter(new Selection(schema, options.subtrees ?? ['/']), options);
  const root = writer.branch(schema.root);
  const definitions = Object.fromEntries(writer.definitions.values());
  const $schema = 'http://json-schema.org/draft-07/schema#';
  return JSON.parse(JSON.stringify({ $schema, ...root, definitions })) as JsonSchema;
}

const nonEmpty = <T>(items: readonly T[]) => (items.length > 0 ? items : undefined);
const anyPresent = (nodes: readonly DataSchema[]) => ({
  anyOf: nodes.map((node) => ({ required: [memberName(node)] })),
});

class SchemaWriter {
  /** By their JSON text, with their names. */
  readonly definitions = new Map<string, [string, JsonSchema]>();
  private characters: JsonSchema | undefined;

  constructor(
    private readonly selection: Selection,
    private readonly options: JsonSchemaOptions,
  ) {}

  branch(node: BranchSchema): JsonSchema {
    const children = this.shown(node.dataChildren);
    return {
      type: 'object',
      properties: Object.fromEntries(children.map((each) => [memberName(each), this.member(each)])),
      // RFC 7952 5.2
      patternProperties: { '^@': true },
      additionalProperties: false,
      ...(!('isExcusedIfEmpty' in node && node.isExcusedIfEmpty) && this.demands(node.children)),
    };
  }

  private shown(nodes: readonly DataSchema[]): DataSchema[] {
    return nodes.filter(
      (node) => (node.config || this.options.state) && this.selection.shows(node),
    );
  }

  private demands(children: Children): JsonSchema {
    const nodes = children.filter((child) => child.kind !== 'choice');
    const choices = children.filter((child) => child.kind === 'choice');
    return {
      required: nonEmpty(nodes.filter((node) => this.isDemanded(node)).map(memberName)),
      allOf: nonEmpty(choices.flatMap((choice) => this.choice(choice))),
    };
  }

  /** RFC 7950 3. Whether a `when` holds, or a schema is mounted, cannot be told here. */
  private isDemanded(node: DataSchema | ChoiceSchema): boolean {
    if (node.kind === 'leaf' && node.isKey) return true;
    const isMounted =
      node.dataParent.kind !== 'root' && node.module.mount !== node.dataParent.module.mount;
    if (this.options.partial || node.whens.length > 0 || isMounted) return false;
    if (node.kind === 'choice') {
      return node.mandatory && this.shown(node.dataChildren).length === node.dataChildren.length;
    }
    if (this.shown([node]).length === 0) return false;
    if (node.kind !== 'container')
      return 'minElements' in node ? node.minElements > 0 : node.mandatory;
    return (
      !node.presence &&
      !node.isExcusedIfEmpty &&
      node.children.some((each) => this.isDemanded(each))
    );
  }

  /** RFC 7950 7.9: a node of one case rules out the other cases, and calls for the rest of its own. */
  private choice(choice: ChoiceSchema): JsonSchema[] {
    const all = this.shown(choice.dataChildren);
    const rules: JsonSchema[] = choice.cases.flatMap((each) => {
      const own = this.shown(each.dataChildren);
      if (own.length === 0) return [];
      const others = all.filter((node) => !own.includes(node));
      const not = others.length > 0 ? anyPresent(others) : undefined;
      return [{ if: anyPresent(own), then: { ...this.demands(each.children), not } }];
    });
    return all.length > 0 && this.isDemanded(choice) ? [anyPresent(all), ...rules] : rules;
  }

  private member(node: DataSchema): JsonSchema {
    const units = 'units' in node && node.units && `In ${node.units}.`;
    const description = [prose(node.description), units].filter(Boolean).join(' ') || undefined;
    return { description, ...this.content(node) };
  }

  private content(node: DataSchema): JsonSchema {
    switch (node.kind) {
      case 'container':
        return this.branch(node);
      case 'leaf':
        return { ...this.value(node.type, node.module.name), default: node.default ?? undefined };
      case 'list':
      case 'leaf-list': {
        const isBounded = !this.options.partial;
        return {
          type: 'array',
          items: node.kind === 'list' ? this.branch(node) : this.value(node.type, node.module.name),
          minItems: this.isDemanded(node) ? node.minElements : undefined,
          maxItems: isBounded && node.maxElements < Infinity ? node.maxElements : undefined,
          uniqueItems: (node.kind === 'list' ? node.keys.length > 0 : node.config) || undefined,
        };
      }
      default:
        return { type: node.kind === 'anydata' ? 'object' : undefined };
    }
  }

  /** In draft 7 a `$ref` hides what stands beside it, so it goes in an `anyOf` even alone. */
  private value(type: YangType, home: string): JsonSchema {
    const members = alternativesOf(type).map((member) => {
      const exact = exactSchemaOf(member, home);
      const schema = member.kind === 'string' ? this.withLegalCharacters(exact) : exact;
      const name =
        member.kind === 'identityref' ? member.bases[0]?.qualifiedName : member.typedefs[0];
      return name ? this.defined(name.replace(':', '.'), schema) : schema;
    });
    const [first = {}, second] = members;
    return second || first.$ref ? { anyOf: members } : first;
  }

  /** RFC 7950 9.4. */
  private withLegalCharacters(schema: JsonSchema): JsonSchema {
    this.characters ??= this.defined('string', {
      not: { pattern: portableSet(ILLEGAL_CHARACTERS) },
    });
    return { ...schema, allOf: [...((schema.allOf ?? []) as JsonSchema[]), this.characters] };
  }

  private defined(wanted: string, schema: JsonSchema): JsonSchema {
    const key = `${wanted} ${JSON.stringify(schema)}`;
    let name = this.definitions.get(key)?.[0];
    if (name === undefined) {
      const namesakes = [...this.definitions.keys()].filter((each) =>
        each.startsWith(`${wanted} `),
      );
      name = namesakes.length > 0 ? `${wanted}+${namesakes.length + 1}` : wanted;
      this.definitions.set(key, [name, schema]);
    }
    return { $ref: `#/definitions/${name}` };
  }
}

/** For a validator, where OpenAPI's is for a reader and a code generator. */
function exactSchemaOf(type: YangType, home: string): JsonSchema {
  const loose = { ...valueSchemaOf(type, home, portablePattern), format: undefined };
  switch (type.kind) {
    case 'int64':
    case 'uint64':
      return { ...loose, pattern: rangePattern(type.range?.intervals ?? [limitsOf(type.kind)]) };
    case 'decimal64': {
      const intervals = type.range?.intervals ?? [limitsOf('int64')];
      return { ...loose, pattern: rangePattern(intervals, type.fractionDigits) };
    }
    case 'bits': {
      const names = type.bits.map(({ name }) => name.replaceAll('.', '\\.'));
      const twice = names.map((name) => `${name}\\s(?:[\\s\\S]*\\s)?${name}`).join('|');
      const pattern = `^\\s*(?:(?:${names.join('|')})(?:\\s+|$))*$`;
      return { ...loose, pattern, not: { pattern: `(?:^|\\s)(?:${twice})(?:\\s|$)` } };
    }
    case 'binary':
      return { ...loose, allOf: [{ pattern: BASE64 }, { pattern: QUADS }] };
    case 'instance-identifier':
      return { ...loose, pattern: '^/' };
    default:
      return loose;
  }
}
