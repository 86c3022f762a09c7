// RFC 7951 JSON, described in the JSON Schema dialect of OpenAPI 3.1.
import { memberName } from '../../yang/json/objects.js';
import type { BranchSchema, DataSchema, YangType } from '../../yang/schema/schema.js';
import { textOf } from '../../yang/types/value.js';
import { alternativesOf } from '../../yang/types/union.js';
import { type JsonSchema, prose, valueSchemaOf } from '../../yang/json-schema/value-schemas.js';

export const objectOf = (name: string, schema: JsonSchema): JsonSchema => ({
  type: 'object',
  properties: { [name]: schema },
  required: [name],
});

/** The schemas of `components`, each made when it is first referred to. */
export class JsonSchemas {
  readonly components = new Map<string, JsonSchema>();
  private readonly names = new Map<unknown, string>();

  /** `shows` leaves out the nodes that the document is not about. */
  constructor(private readonly shows: (node: DataSchema) => boolean) {}

  /** One container, list entry, input or output. A reply or a merge may leave out all but keys. */
  branch(node: BranchSchema): JsonSchema {
    return this.named(node, nameOf(node), () => {
      const isParameters = node.kind === 'input' || node.kind === 'output';
      const children = node.dataChildren.filter(this.shows);
      const required = children.filter(
        (child) =>
          child.kind === 'leaf' &&
          (child.isKey || (isParameters && child.mandatory && isUnconditional(child))),
      );
      return {
        type: 'object',
        description: node.kind === 'root' ? undefined : prose(node.description),
        properties: Object.fromEntries(
          children.map((each) => [memberName(each), this.member(each)]),
        ),
        required: required.length > 0 ? required.map(memberName) : undefined,
      };
    });
  }

  /** The value of a node's member in its parent. */
  member(node: DataSchema): JsonSchema {
    const { dataParent } = node;
    const isState = !node.config && (dataParent.kind === 'root' || dataParent.config);
    return {
      ...this.content(node),
      readOnly: isState || undefined,
      deprecated: node.status !== 'current' || undefined,
    };
  }

  /** `home` is the module whose identities may go without their prefix (RFC 7951 6.8). */
  value(type: YangType, home: string): JsonSchema {
    const members = alternativesOf(type).map((member) => {
      const schema = valueSchemaOf(member, home);
      if (!member.typedefs[0] && member.kind !== 'identityref') return schema;
      const name =
        member.kind === 'identityref' ? member.bases[0]?.qualifiedName : member.typedefs[0];
      return this.named(`${name} ${JSON.stringify(schema)}`, name ?? '', () => schema);
    });
    return members.length === 1 ? { ...members[0] } : { anyOf: members };
  }

  private content(node: DataSchema): JsonSchema {
    switch (node.kind) {
      case 'container':
        return this.branch(node);
      case 'list':
        return { type: 'array', items: this.branch(node), maxItems: finite(node.maxElements) };
      case 'leaf':
        return { ...this.value(node.type, node.module.name), description: describe(node) };
      case 'leaf-list': {
        const items = this.value(node.type, node.module.name);
        const maxItems = finite(node.maxElements);
        return { type: 'array', items, maxItems, description: describe(node) };
      }
      default:
        return {
          type: node.kind === 'anydata' ? 'object' : undefined,
          description: describe(node),
        };
    }
  }

  private named(subject: unknown, wanted: string, make: () => JsonSchema): JsonSchema {
    let name = this.names.get(subject);
    if (name === undefined) {
      const base = (name = wanted.replace(/[^\w.-]/g, '.'));
      for (let count = 2; this.components.has(name); count++) name = `${base}_${count}`;
      this.names.set(subject, name);
      this.components.set(name, {}).set(name, make());
    }
    return { $ref: `#/components/schemas/${name}` };
  }
}

const finite = (count: number) => (count === Infinity ? undefined : count);

const isUnconditional = ({ cases, whens }: DataSchema) => cases.length + whens.length === 0;

function nameOf(node: BranchSchema): string {
  if (node.kind === 'root') return 'data';
  const own =
    node.kind === 'input' || node.kind === 'output'
      ? `${node.parent.name}.${node.kind}`
      : node.name;
  return `${node.dataParent.kind === 'root' ? node.module.name : nameOf(node.dataParent)}.${own}`;
}

/** Defaults are told in words: a generated client would send a `default`, and so configure it. */
function describe(node: DataSchema): string | undefined {
  const choice = node.cases.at(-1);
  const usual = node.kind === 'leaf' ? node.default : undefined;
  const sentences = [
    prose(node.description),
    'units' in node && node.units && `In ${node.units}.`,
    usual !== undefined && `The default is ${textOf(usual)}.`,
    'mandatory' in node && node.mandatory && 'Mandatory.',
    choice && `In the case "${choice.name}" of the choice "${choice.parent.name}".`,
  ];
  return sentences.filter(Boolean).join(' ') || undefined;
}
