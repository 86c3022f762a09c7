import { prefixOf, type StoredDatastore, withoutKeys } from '../../datastore/records/record-key.js';
import { joinRecord, parseRecord } from '../../datastore/records/record-value.js';
import { Snapshot } from '../../datastore/records/snapshot.js';
import { SetupError } from '../../datastore/setup-error.js';
import { isObject, nameOf } from '../../datastore/upgrade/document.js';
import { memberName } from '../../yang/json/objects.js';
import { lineageOf } from '../../yang/schema/navigate.js';
import type { BranchSchema, DataSchema, Schema, YangType } from '../../yang/schema/schema.js';

const DENY_ALL = 'ietf-netconf-acm:default-deny-all';
/** Many modules mark no secret, so the name of a leaf, its container or its type counts as well. */
const SECRET_NAME =
  /(pass(word|wd|phrase)|secret|psk|token|crypt-hash|(snmp-?community|community-?(name|string))|key-?string|(private|shared|secret|auth|authentication|encryption|md5|api)-?key)s?([-_]?(hash|hashes|hashed|values?|data))?$/i;

/** A datastore without its secrets, and how many were left out at each schema path. */
export function withoutSecrets(snapshot: Snapshot, datastore: StoredDatastore, schema: Schema) {
  const leftOut = new Map<string, number>();
  const verdicts = new Map<DataSchema, boolean>();

  function hides(node: DataSchema): boolean {
    if (!verdicts.has(node)) verdicts.set(node, isSecret(node));
    return verdicts.get(node) === true;
  }

  function count(node: DataSchema): void {
    leftOut.set(pathOf(node), (leftOut.get(pathOf(node)) ?? 0) + 1);
  }

  function pruned(parent: DataSchema, json: unknown): unknown {
    if (!isObject(json) || !('dataChildren' in parent)) return json;
    const members = Object.entries(json).flatMap(([member, value]) => {
      if (member === '@') return [[member, value]];
      if (member[0] === '@')
        return hides(childOf(parent, member.slice(1))) ? [] : [[member, value]];
      const node = childOf(parent, member);
      if (!hides(node)) return [[member, pruned(node, value)]];
      count(node);
      return [];
    });
    return Object.fromEntries(members);
  }

  const records = new Map<string, string>();
  for (const [key, record] of snapshot.below(prefixOf(datastore))) {
    const nodes = nodesAlong(schema.root, key);
    const node = nodes.at(-1) as DataSchema;
    const hidden = nodes.find(hides);
    if (hidden === node) count(node);
    if (hidden) continue;
    const { json, rank, metadata } = parseRecord(record);
    records.set(key, joinRecord(JSON.stringify(pruned(node, json)), rank, metadata));
  }
  return { snapshot: new Snapshot(records), leftOut };
}

function isSecret(node: DataSchema): boolean {
  const lineage = lineageOf(node);
  const uses = lineage.flatMap(({ extensions }) => extensions);
  if (uses.some(({ module, name }) => `${module}:${name}` === DENY_ALL)) return true;
  if (node.kind === 'container') return false;
  // An entry cannot do without its keys.
  if (node.kind === 'list') return node.keys.some(isSecret);
  // No module says what anydata holds.
  if (node.kind !== 'leaf' && node.kind !== 'leaf-list') return true;
  const names = [node.name, node.parent.kind === 'container' ? node.parent.name : ''];
  return holdsText(node.type, names.some(isSecretName));
}

const isSecretName = (name: string) => SECRET_NAME.test(name);

function holdsText(type: YangType, isNamed: boolean): boolean {
  const isSuspect = isNamed || type.typedefs.some(isSecretName);
  // It holds a copy of its target's value.
  if (type.kind === 'leafref')
    return isSecret(type.target) || holdsText(type.target.type, isSuspect);
  if (type.kind === 'union') return type.members.some((member) => holdsText(member, isSuspect));
  return isSuspect && (type.kind === 'string' || type.kind === 'binary');
}

function nodesAlong(root: BranchSchema, recordKey: string): DataSchema[] {
  const nodes: DataSchema[] = [];
  for (const member of withoutKeys(recordKey).split('/').slice(1)) {
    nodes.push(childOf(nodes.at(-1) ?? root, member));
  }
  return nodes;
}

function childOf(parent: BranchSchema | DataSchema, member: string): DataSchema {
  const { module, name } = nameOf(member, 'module' in parent ? parent.module.name : '');
  const child = 'dataChild' in parent ? parent.dataChild(module, name) : undefined;
  if (child) return child;
  throw new SetupError(
    `The modules do not have ${module}:${name}, so its secrets cannot be told from the rest. ` +
      'Give --no-secrets the --yang, -p and -F options that the agent gets.',
  );
}

const pathOf = (node: DataSchema) =>
  lineageOf(node)
    .filter(({ kind }) => kind !== 'choice' && kind !== 'case')
    .map((each) => `/${memberName(each as DataSchema)}`)
    .join('');
