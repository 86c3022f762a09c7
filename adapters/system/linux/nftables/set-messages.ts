// The layout of nf_tables' messages about the elements of a set.
import { type Attribute, attribute, type Attributes } from '../netlink/attributes.js';
import type { NetlinkMessage, NetlinkRequest } from '../netlink/message.js';
import { attributesOf, netfilterHeader, nftMessage, type TableName } from './netfilter.js';

const SET_ELEMENTS = { add: 12, read: 13, delete: 14 } as const;
const LIST = { TABLE: 1, SET: 2, ELEMENTS: 3 } as const;
export const ELEMENT = { KEY: 1, DATA: 2, EXPR: 7, EXPRESSIONS: 11 } as const;
export const EXPR = { NAME: 1, DATA: 2 } as const;
export const NFTA_LIST_ELEM = 1;
export const NFTA_DATA_VALUE = 1;

export interface SetName extends TableName {
  readonly set: string;
}

export function elementsRequest(
  verb: keyof typeof SET_ELEMENTS,
  { family, table, set }: SetName,
  elements?: readonly Attribute[],
): NetlinkRequest {
  return {
    action: `${verb} elements of the nftables set ${set}`,
    type: nftMessage(SET_ELEMENTS[verb]),
    header: netfilterHeader(family),
    attributes: [
      attribute.string(LIST.TABLE, table),
      attribute.string(LIST.SET, set),
      elements && attribute.nested(LIST.ELEMENTS, elements),
    ],
  };
}

export const elementsIn = (message: NetlinkMessage): Attributes[] =>
  attributesOf(message).nested(LIST.ELEMENTS)?.all(NFTA_LIST_ELEM) ?? [];

export const keyOf = (element: Attributes): Buffer =>
  Buffer.from(element.nested(ELEMENT.KEY)?.bytes(NFTA_DATA_VALUE) ?? []);

/** The attributes of an element's `counter` or `limit`. */
export function expressionOf(element: Attributes, name: string): Attributes | undefined {
  const all = element.nested(ELEMENT.EXPRESSIONS)?.all(NFTA_LIST_ELEM) ?? element.all(ELEMENT.EXPR);
  return all.find((expression) => expression.string(EXPR.NAME) === name)?.nested(EXPR.DATA);
}
