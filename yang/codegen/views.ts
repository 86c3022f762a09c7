// One schema node has a different type for each who handles it. A view says which members exist
// and which are certain to be there.
import type { CaseSchema, ChoiceSchema, DataSchema } from '../schema/schema.js';

export interface View {
  /** Starts the names of its types. */
  readonly prefix: string;
  /** Read-only, and with values in canonical form. */
  readonly received: boolean;
  /** Whether the cases of a choice exclude each other. */
  readonly exclusive: boolean;
  has(node: DataSchema): boolean;
  /** Given that its parent, or its case, is there. */
  requires(node: DataSchema | ChoiceSchema): boolean;
}

type Member = DataSchema | ChoiceSchema;

const isKey = (node: Member) => node.kind === 'leaf' && node.isKey;

/** The conditions of a case hold once it is chosen. */
const isConditional = ({ whens, parent }: Member | CaseSchema) =>
  whens.some(
    (when) =>
      !((parent.kind === 'case' || parent.kind === 'choice') && parent.whens.includes(when)),
  );

/** A document of configuration alone is valid without the state below it. */
const isStateInConfiguration = ({ config, dataParent }: Member) =>
  !config && (dataParent.kind === 'root' || dataParent.config);

/** RFC 7950 3, "mandatory node". Validation does not demand one that is obsolete. */
function isMandatory(node: Member): boolean {
  if (isConditional(node) || isStateInConfiguration(node) || node.status === 'obsolete')
    return false;
  if (node.kind === 'container') return !node.presence && node.children.some(isMandatory);
  return 'minElements' in node ? node.minElements > 0 : node.mandatory;
}

function isFilledIn(node: Member): boolean {
  if (isConditional(node)) return false;
  if (node.kind === 'leaf') return node.default !== undefined;
  if (node.kind === 'leaf-list') return node.defaults.length > 0;
  if (node.kind === 'container') return !node.presence && node.cases.length === 0;
  const usual = node.kind === 'choice' ? node.defaultCase : undefined;
  if (!usual || isConditional(usual)) return false;
  return usual.children.some((child) => child.config === node.config && isFilledIn(child));
}

/** As RFC 7951 text has it. */
export const DOCUMENT: View = {
  prefix: '',
  received: false,
  exclusive: true,
  has: () => true,
  requires: (node) => isKey(node) || isMandatory(node),
};

/** Configuration or input, as an adapter gets it: valid, and with its defaults. */
export const RECEIVED: View = {
  prefix: 'Received',
  received: true,
  exclusive: true,
  has: (node) => !isStateInConfiguration(node),
  requires: (node) => isKey(node) || isMandatory(node) || isFilledIn(node),
};

/** As much as an adapter knows. */
export const REPORTED: View = {
  prefix: 'Reported',
  received: false,
  exclusive: false,
  has: () => true,
  requires: isKey,
};
