import { formatPath } from '../data/path.js';
import type { Schema } from '../schema/schema.js';
import { BranchTypes, type Surroundings } from './branch-types.js';
import { declaration, Declarations } from './declarations.js';
import { keyTypes } from './key-types.js';
import { Selection, type Site } from './selection.js';
import { objectType, pascalCase, stringLiteral } from './source-text.js';
import { typeNamer } from './type-names.js';
import { DOCUMENT, RECEIVED, REPORTED } from './views.js';

export interface GenerateTypesOptions {
  /** Limits the output to these subtrees, such as `/ietf-interfaces:interfaces/interface`. */
  readonly paths?: readonly string[];
  /** `data`: only the types of documents. `model`: only `Model`, which is all an adapter needs. */
  readonly only?: 'data' | 'model';
  /** False leaves the keys of each path out of `Model`. */
  readonly keys?: boolean;
}

const HEADER = '// Generated from YANG by `yangway types`. Edit the modules and not this file.';

/** `Data`, and the bodies of operations and notifications. */
function dataDeclaration(schema: Schema, sites: readonly Site[], document: BranchTypes): string {
  const data = declaration('Data', document.typeOf(schema.root));
  for (const { node } of sites) {
    const bodies = 'input' in node ? [node.input, node.output] : [node];
    for (const body of bodies) if (body.children.length > 0) document.nameOf(body);
  }
  return `/** A datastore's contents as RFC 7951 JSON. */\n${data}`;
}

function modelDeclaration(
  schema: Schema,
  sites: readonly Site[],
  document: BranchTypes,
  around: Surroundings,
  withKeys: boolean,
) {
  const received = new BranchTypes(RECEIVED, around);
  const reported = new BranchTypes(REPORTED, around);
  const section = (
    name: string,
    typeOf: (node: Site['node'], path: Site['path']) => string | false,
    more: string[] = [],
  ) => {
    const members = sites.flatMap(({ node, path }) => {
      const type = typeOf(node, path);
      return type ? `${stringLiteral(formatPath(path))}: ${type};` : [];
    });
    return `${name}: ${objectType([...members, ...more], 'Record<never, never>')};`;
  };
  // Any other leaf comes with its container or its list entry.
  const topLeaves = schema.root.dataChildren.flatMap((node) =>
    'type' in node && node.config && around.shows(node)
      ? `${stringLiteral(formatPath([{ node }]))}: ${received.valueType(node)};`
      : [],
  );
  const model = objectType([
    section('config', (node) => 'slot' in node && node.config && received.nameOf(node), topLeaves),
    section('state', (node) => 'slot' in node && reported.nameOf(node)),
    section(
      'operations',
      (node) =>
        'input' in node &&
        `{ input: ${received.nameOf(node.input)}; output: ${document.nameOf(node.output)} }`,
    ),
    section('notifications', (node) => node.kind === 'notification' && document.nameOf(node)),
    ...(withKeys ? [section('keys', (_, path) => keyTypes(path, around.declarations))] : []),
  ]);
  return `/** What an adapter receives and reports, by schema path. */\n${declaration('Model', model)}`;
}

/**
 * The text of a TypeScript module that declares the RFC 7951 JSON form of a schema's data. Throws a
 * YangError if a path names no node.
 */
export function generateTypes(
  schema: Schema,
  { paths, only, keys = true }: GenerateTypesOptions = {},
): string {
  const selection = new Selection(schema, paths?.length ? paths : ['/']);
  const sites = [...selection.sites(schema.root)];
  const declarations = new Declarations();
  const around: Surroundings = {
    declarations,
    nameOf: typeNamer(schema.root, (branch) => selection.covers(branch)),
    shows: (node) => selection.shows(node),
  };
  const document = new BranchTypes(DOCUMENT, around);
  const tops: string[] = [];
  if (only !== 'model') tops.push(dataDeclaration(schema, sites, document));
  if (only !== 'model' && selection.isEverything) {
    for (const template of schema.templates) {
      const name = `${pascalCase(template.name)}Document`;
      declarations.declare(template, name, document.typeOf(template.root));
    }
  }
  if (only !== 'data') tops.push(modelDeclaration(schema, sites, document, around, keys));
  return `${[HEADER, ...tops, ...declarations.texts].join('\n\n')}\n`;
}
