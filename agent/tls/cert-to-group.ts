// RFC 8341 3.4.4 step 4: the groups that a transport reports, here from a client's certificate.
import type { X509Certificate } from 'node:crypto';
import { SetupError } from '../../datastore/setup-error.js';
import { isGroupName } from '../users/user-file.js';

const ATTRIBUTES = new Map([
  ['organizational-unit', 'OU'],
  ['organization', 'O'],
]);

/** The attribute of a subject that a `--cert-to-group` value stands for. */
export function parseCertToGroup(name: string): string {
  const attribute = ATTRIBUTES.get(name);
  if (attribute) return attribute;
  throw new SetupError(`--cert-to-group is ${[...ATTRIBUTES.keys()].join(' or ')}, not "${name}".`);
}

export function groupsIn(certificate: X509Certificate, attributes: readonly string[]): string[] {
  const subject: Record<string, unknown> = { ...certificate.toLegacyObject().subject };
  return attributes.flatMap((attribute) => subject[attribute]).filter(isGroupName);
}
