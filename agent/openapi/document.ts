import { prose } from '../../yang/json-schema/value-schemas.js';
import { Selection } from '../../yang/codegen/selection.js';
import type {
  ContainerSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  ListSchema,
  OperationSchema,
  RootSchema,
  Schema,
} from '../../yang/schema/schema.js';
import { API_ROOT } from '../restconf/locations.js';
import { isOffered } from '../restconf/resources/protocol-operations.js';
import { packageVersion } from '../version.js';
import { PARAMETERS, RESPONSES, SCHEMAS } from './common.js';
import { JsonSchemas } from './json-schemas.js';
import {
  callOperations,
  dataOperations,
  type Operations,
  wholeListOperations,
} from './path-items.js';

export interface OpenApiOptions {
  /** The agent's origin, such as `https://localhost:8443`. */
  readonly server: string;
  /** Limits the document to these subtrees. */
  readonly subtree?: readonly string[];
  /** Gives leaves, leaf-lists and anydata paths of their own. */
  readonly leaves?: boolean;
}

/** A URL template, with what fills it in. */
interface Place {
  readonly url: string;
  readonly parameters: readonly { readonly name: string }[];
  /** The module of the top node. */
  readonly tag: string;
}

/** The RESTCONF API of a schema in OpenAPI 3.1. Throws a YangError if a subtree names no node. */
export function openApiDocument(schema: Schema, options: OpenApiOptions): object {
  const selection = new Selection(schema, options.subtree ?? ['/']);
  const schemas = new JsonSchemas((node) => selection.shows(node));
  const paths = new Paths(selection, schemas, options.leaves ?? false);
  paths.addDatastore(schema.root);
  return {
    openapi: '3.1.0',
    info: {
      title: 'yangway RESTCONF API',
      version: packageVersion(),
      description: 'RESTCONF (RFC 8040) with JSON (RFC 7951). Percent-encode each key in a path.',
    },
    servers: [{ url: options.server.replace(/\/(restconf\/?)?$/, '') + API_ROOT }],
    security: [{ password: [] }, { certificate: [] }],
    tags: Array.from(paths.tags, (name) => ({
      name,
      description: prose(schema.moduleNamed(name)?.description),
    })),
    paths: Object.fromEntries(paths.items),
    components: {
      securitySchemes: {
        password: { type: 'http', scheme: 'basic' },
        certificate: { type: 'mutualTLS' },
      },
      parameters: PARAMETERS,
      responses: RESPONSES,
      schemas: { ...SCHEMAS, ...Object.fromEntries(schemas.components) },
    },
  };
}

class Paths {
  readonly items = new Map<string, object>();
  readonly tags = new Set<string>();
  private readonly operationIds = new Set<string>();

  constructor(
    private readonly selection: Selection,
    private readonly schemas: JsonSchemas,
    private readonly withLeaves: boolean,
  ) {}

  addDatastore(root: RootSchema): void {
    const place = { url: '/data', parameters: [], tag: 'ietf-restconf' };
    if (this.selection.isEverything) this.addInstance(root, place);
    this.addChildren(root, place);
    for (const rpc of root.operations.filter(isOffered)) {
      this.addCall(rpc, { ...place, url: '/operations' });
    }
  }

  private addChildren(parent: RootSchema | ContainerSchema | ListSchema, place: Place): void {
    for (const node of this.childrenOf(parent)) {
      const holdsNodes = node.kind === 'container' || node.kind === 'list';
      if (!holdsNodes && !this.withLeaves && parent.kind !== 'root') continue;
      const isCovered = this.selection.covers(node);
      const whole = below(place, node);
      const isRepeated = node.kind === 'list' || node.kind === 'leaf-list';
      if (isRepeated && isCovered) this.add(whole, wholeListOperations(this.schemas, node));
      // No URL names an entry of a list without keys.
      if (node.kind === 'list' && node.keys.length === 0) continue;
      const instance = isRepeated ? this.entryOf(node, whole) : whole;
      if (isCovered) this.addInstance(node, instance);
      if (!holdsNodes) continue;
      this.addChildren(node, instance);
      for (const action of node.operations) this.addCall(action, instance);
    }
  }

  private childrenOf(node: DataSchema | RootSchema): DataSchema[] {
    const children = 'dataChildren' in node ? node.dataChildren : [];
    return children.filter((child) => this.selection.shows(child));
  }

  private addInstance(node: DataSchema | RootSchema, place: Place): void {
    this.add(place, dataOperations(this.schemas, node, this.childrenOf(node)));
  }

  private addCall(operation: OperationSchema, parent: Place): void {
    if (!this.selection.covers(operation)) return;
    this.add(below(parent, operation), callOperations(this.schemas, operation));
  }

  /** RFC 8040 3.5.3. */
  private entryOf(node: ListSchema | LeafListSchema, whole: Place): Place {
    const keys: readonly (LeafSchema | LeafListSchema)[] =
      node.kind === 'list' ? node.keys : [node];
    const taken = new Set(whole.parameters.map(({ name }) => name));
    const parameters = keys.map(({ name, type, module, description }) => ({
      name: claim(taken, taken.has(name) ? `${node.name}-${name}` : name),
      in: 'path',
      required: true,
      description: prose(description),
      schema: this.schemas.value(type, module.name),
    }));
    const url = `${whole.url}=${parameters.map(({ name }) => `{${name}}`).join(',')}`;
    return { ...whole, url, parameters: [...whole.parameters, ...parameters] };
  }

  private add({ url, parameters, tag }: Place, operations: Operations): void {
    const words = url
      .replace(/=[^/]*$/, '-entry')
      .replace(/=[^/]*/g, '')
      .replace(/^\/\w+\//, '/');
    const named = Object.entries(operations).map(([method, operation]) => {
      const operationId = claim(this.operationIds, method + words.replace(/\W+/g, '_'));
      return [method, { operationId, tags: [tag], ...operation }] as const;
    });
    this.tags.add(tag);
    this.items.set(url, {
      ...(parameters.length > 0 && { parameters }),
      ...Object.fromEntries(named),
    });
  }
}

function below(place: Place, { name, module, dataParent }: DataSchema | OperationSchema): Place {
  const isTop = dataParent.kind === 'root';
  const step = !isTop && dataParent.module === module ? name : `${module.name}:${name}`;
  return { ...place, url: `${place.url}/${step}`, tag: isTop ? module.name : place.tag };
}

function claim(taken: Set<string>, wanted: string): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}_${count}`;
  taken.add(name);
  return name;
}
