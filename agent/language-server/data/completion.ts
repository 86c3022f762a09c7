import { memberName } from '../../../yang/json/objects.js';
import type { BranchSchema, DataSchema, Schema } from '../../../yang/schema/schema.js';
import {
  namedValues,
  typeSummary,
  type ValueSchema,
  valueType,
} from '../../../yang/types/describe.js';
import { toYaml } from '../../../yang/yaml/write.js';
import type { Choice, Completion } from '../completion.js';
import { type DataFormat, type DataPosition, positionIn, type WrittenName } from './position.js';

export function completeData(schema: Schema, format: DataFormat, before: string): Completion {
  const position = positionIn(format, before);
  const node = nodeAt(schema, position.names);
  let choices: Choice[] = [];
  if (node && 'type' in node) choices = valuesOf(schema, node, format, position);
  else if (node && 'dataChildren' in node && position.takesName) {
    choices = node.dataChildren.map((child) => nameOf(child, format, position));
  }
  return { start: position.start, choices };
}

/** Whatever is unknown at the top is taken for an envelope. */
function nodeAt(
  schema: Schema,
  names: readonly WrittenName[],
): DataSchema | BranchSchema | undefined {
  let node: DataSchema | BranchSchema | undefined = schema.root;
  for (const { name, qualifier } of names) {
    if (!node || !('dataChildren' in node)) return undefined;
    const parent: BranchSchema = node;
    const named = qualifier && (schema.moduleWithNamespace(qualifier)?.name ?? qualifier);
    const module: string = named ?? ('module' in parent ? parent.module.name : '');
    node = parent.dataChild(module, name) ?? (parent.kind === 'root' ? parent : undefined);
  }
  return node;
}

function nameOf(node: DataSchema, format: DataFormat, { isOpened }: DataPosition): Choice {
  const label = memberName(node);
  const xmlns = label === node.name ? '' : ` xmlns="${node.module.namespace}"`;
  const texts = {
    xml: `${isOpened ? '' : '<'}${node.name}${xmlns}>`,
    json: isOpened ? label : `"${label}": `,
    yaml: isOpened ? label : `${label}: `,
  };
  const detail =
    ('type' in node ? typeSummary(node.type) : node.kind) + (node.config ? '' : ', state');
  const shown = format === 'xml' ? node.name : label;
  return {
    kind: 'name',
    label: shown,
    text: texts[format],
    detail,
    documentation: node.description,
  };
}

const quoted = (text: string, format: DataFormat) =>
  format === 'json' ? JSON.stringify(text) : toYaml([text]).slice('- '.length).trim();

function valuesOf(
  schema: Schema,
  leaf: ValueSchema,
  format: DataFormat,
  { isOpened }: DataPosition,
): Choice[] {
  const isBoolean = valueType(leaf.type).kind === 'boolean';
  return namedValues(leaf.type).map(({ name, description }) => {
    const module = name.includes(':')
      ? schema.moduleNamed(name.split(':')[0] as string)
      : undefined;
    // XML names an identity's module by a prefix, which the document must declare.
    const inXml = module
      ? name.replace(/.*:/, module === leaf.module ? '' : `${module.prefix}:`)
      : name;
    const isBare = format === 'xml' || isOpened || isBoolean;
    const label = format === 'xml' ? inXml : name;
    const detail =
      format === 'xml' && module && module !== leaf.module
        ? `xmlns:${module.prefix}="${module.namespace}"`
        : undefined;
    return {
      kind: 'value',
      label,
      text: isBare ? label : quoted(name, format),
      detail,
      documentation: description,
    };
  });
}
