// What the parts of a message take in memory until their commit has ended: about twice what they
// keep, since merging, validating and storing them take as much again.
import { chargeText, type Meter } from '../meter.js';
import type { BranchSchema, YangType } from '../schema/schema.js';
import type { Value } from '../types/value.js';

export const BYTES_PER_LEAF_LIST_ENTRY = 200;
export const BYTES_PER_ANNOTATION = 500;
export const BYTES_PER_EDIT = 800;
export const BYTES_PER_URL_CHARACTER = 16;
export const BYTES_PER_JSON_MEMBER = 200;
export const BYTES_PER_JSON_VALUE = 300;
export const BYTES_PER_XML_ELEMENT = 1000;
/** A path or an XPath expression becomes a token and a node for every few characters. */
export const BYTES_PER_PARSED_CHARACTER = 200;

/** A branch has a slot for every child that it could have. */
export const bytesOfBranch = ({ dataChildren }: BranchSchema) => 240 + 16 * dataChildren.length;

const PARSED_TYPEDEFS = ['ietf-yang-types:xpath1.0', 'ietf-netconf-acm:node-instance-identifier'];
const SHORTEST_COSTLY_PATH = 256;

function isParsed(type: YangType): boolean {
  if (type.kind === 'union') return type.members.some(isParsed);
  return (
    type.kind === 'instance-identifier' ||
    type.typedefs.some((name) => PARSED_TYPEDEFS.includes(name))
  );
}

export function chargeValue(meter: Meter, type: YangType, input: Value): void {
  if (typeof input !== 'string') return;
  chargeText(meter, input);
  if (input.length >= SHORTEST_COSTLY_PATH && isParsed(type)) {
    meter.charge(BYTES_PER_PARSED_CHARACTER * input.length);
  }
}
