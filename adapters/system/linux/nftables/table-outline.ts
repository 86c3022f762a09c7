import { attribute, type Attributes } from '../netlink/attributes.js';
import { tolerating } from '../system-error.js';
import {
  attributesOf,
  netfilter,
  netfilterHeader,
  nftMessage,
  type TableName,
} from './netfilter.js';

const NFT_MSG_GETRULE = 7;
const NFT_MSG_GETSET = 10;
/** The same number in messages about rules and about sets. */
const NFTA_TABLE = 1;
const NFTA_RULE_HANDLE = 3;
const SET = { NAME: 2, FLAGS: 3, COUNT: 20 } as const;
const NFT_SET_ANONYMOUS = 1;

/** No two rules of a table ever get the same handle. Empty if there is no such table. */
export const listRuleHandles = (table: TableName): bigint[] =>
  list(table, NFT_MSG_GETRULE, (rule) => rule.be64(NFTA_RULE_HANDLE));

/** The named sets. Only recent kernels tell the number of elements, and only if there are any. */
export const listSets = (table: TableName): { name: string; count?: number }[] =>
  list(table, NFT_MSG_GETSET, (set) =>
    (set.be32(SET.FLAGS) ?? 0) & NFT_SET_ANONYMOUS
      ? undefined
      : { name: set.string(SET.NAME) ?? '', count: set.be32(SET.COUNT) },
  );

function list<T>(
  { family, table }: TableName,
  type: number,
  decode: (item: Attributes) => T | undefined,
): T[] {
  const request = {
    action: `read the nftables table ${table}`,
    type: nftMessage(type),
    header: netfilterHeader(family),
    attributes: [attribute.string(NFTA_TABLE, table)],
  };
  const dump = () => netfilter().dump(request, (message) => decode(attributesOf(message)));
  return tolerating(['ENOENT'], dump) ?? [];
}
