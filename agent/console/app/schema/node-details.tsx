import { type ComponentChildren, Fragment } from 'preact';
import type { DataPath } from '../../../../yang/data/path.js';
import type { SchemaNode, YangType } from '../../../../yang/schema/schema.js';
import { lineageOf } from '../../../../yang/schema/navigate.js';
import { textOf } from '../../../../yang/types/value.js';
import { dataLink } from '../route.js';
import { namedValues, typeSummary } from '../../../../yang/types/describe.js';
import { schemaLink, schemaPathOf } from './describe.js';
import { isInDatastore } from './schema-tree.js';

type Fact = [title: string, content: ComponentChildren];

export function NodeDetails({ node }: { node: SchemaNode }) {
  const facts = [...nodeFacts(node), ...('type' in node ? typeFacts(node.type) : [])];
  const view = node.config ? 'config' : 'state';
  return (
    <div class="stack">
      <div class="bar">
        <h2>{node.name}</h2>
        <span class="badge idle">{node.kind}</span>
        <span class="grow" />
        {isInDatastore(node) && (
          <a class="button" href={dataLink(view, nearestData(node))}>
            {node.config ? 'Configure' : 'Show state'}
          </a>
        )}
      </div>
      {node.description?.split(/\n\s*\n/).map((paragraph, index) => (
        <p key={index}>{paragraph}</p>
      ))}
      <dl>
        {facts
          .filter(([, content]) => content)
          .map(([title, content], index) => (
            <Fragment key={index}>
              <dt>{title}</dt>
              <dd>{content}</dd>
            </Fragment>
          ))}
      </dl>
    </div>
  );
}

/** Down to the first list, where the user has to choose an entry. */
function nearestData(node: SchemaNode): DataPath {
  const steps = lineageOf(node).flatMap((each) => ('slot' in each ? [{ node: each }] : []));
  const list = steps.findIndex((step) => step.node.kind === 'list');
  return list < 0 ? steps : steps.slice(0, list + 1);
}

const code = (text?: string) => text && <code>{text}</code>;
const names = (nodes: readonly SchemaNode[]) => code(nodes.map(({ name }) => name).join(', '));

function nodeFacts(node: SchemaNode): Fact[] {
  const { module } = node;
  const defaults = 'defaults' in node ? node.defaults : 'default' in node ? [node.default] : [];
  const most = 'maxElements' in node && node.maxElements < Infinity && node.maxElements;
  return [
    ['Path', code(schemaPathOf(node))],
    ['Module', [module.name, module.revision].filter(Boolean).join('@')],
    ['Access', isInDatastore(node) && (node.config ? 'configuration' : 'state, read-only')],
    ['Status', node.status !== 'current' && node.status],
    ['Mandatory', 'mandatory' in node && node.mandatory && 'yes'],
    ['Presence', 'presence' in node && node.presence && 'It has a meaning even when empty.'],
    ['Keys', 'keys' in node && names(node.keys)],
    ...('uniques' in node ? node.uniques.map((leaves): Fact => ['Unique', names(leaves)]) : []),
    ['Order', 'orderedByUser' in node && node.orderedByUser && 'by the user'],
    ['Fewest entries', 'minElements' in node && node.minElements],
    ['Most entries', most],
    ['Default', code(defaults.flatMap((each) => (each === undefined ? [] : textOf(each))).join())],
    ['Default case', node.kind === 'choice' && node.defaultCase?.name],
    ['Units', 'units' in node && node.units],
    ['Features', code(node.ifFeatures.join(', '))],
    ...node.whens.map(({ expression }): Fact => ['When', code(expression.text)]),
    ...('musts' in node ? node.musts : []).map((must): Fact => [
      'Must',
      code(must.expression.text),
    ]),
  ];
}

function typeFacts(type: YangType): Fact[] {
  const values = namedValues(type).map(({ name, description }) => (
    <div key={name}>
      <code>{name}</code> <span class="muted">{description}</span>
    </div>
  ));
  return [
    ['Type', code([...type.typedefs, type.kind].join(' → '))],
    ['Members', type.kind === 'union' && code(type.members.map(typeSummary).join(' | '))],
    [
      'Refers to',
      type.kind === 'leafref' && <a href={schemaLink(type.target)}>{type.path.text}</a>,
    ],
    ['Range', 'range' in type && code(type.range?.text)],
    ['Fraction digits', type.kind === 'decimal64' && type.fractionDigits],
    ['Length', 'length' in type && code(type.length?.text)],
    ...(type.kind === 'string' ? type.patterns : []).map(({ inverted, text }): Fact => [
      inverted ? 'Not matching' : 'Pattern',
      code(text),
    ]),
    ['Values', values.length > 0 && values],
  ];
}
