// RFC 8342 5.3.4. A node's origin follows from comparing it with the intended configuration.
import { Branch, type Child, type Instance } from '../../yang/data/tree.js';
import type { DataSchema, Identity, Schema } from '../../yang/schema/schema.js';
import type { ConfigTest } from '../filters/content.js';
import { isDefault } from './defaults.js';
import type { OriginFilter } from './request.js';

export const ORIGIN_ANNOTATION = 'ietf-origin:origin';

export type Origin = `ietf-origin:${'intended' | 'default' | 'system'}`;

export function originOf(
  node: DataSchema,
  instance: Instance,
  intended: Child | undefined,
): Origin {
  if (intended === undefined) {
    return isDefault(node, instance) ? 'ietf-origin:default' : 'ietf-origin:system';
  }
  const isApplied = instance instanceof Branch || instance === intended;
  return isApplied ? 'ietf-origin:intended' : 'ietf-origin:system';
}

export function originTest(schema: Schema, { origins, negated }: OriginFilter): ConfigTest {
  const isNamed = (identity: Identity): boolean =>
    origins.includes(identity.qualifiedName) || identity.bases.some(isNamed);
  const identities = [...(schema.moduleNamed('ietf-origin')?.identities.values() ?? [])];
  const matching = new Set(identities.filter(isNamed).map(({ qualifiedName }) => qualifiedName));
  return (node, instance, intended) => matching.has(originOf(node, instance, intended)) !== negated;
}
