import { attribute, type Attributes } from '../netlink/attributes.js';
import { tolerating } from '../system-error.js';
import {
  attributesOf,
  netfilter,
  netfilterHeader,
  nftMessage,
  type TableName,
} from './netfilter.js';

const NFT_MSG_GETTABLE = 1;
const NFT_MSG_GETCHAIN = 4;
const NFT_MSG_GETRULE = 7;
const NFT_MSG_GETSET = 10;
const NFT_MSG_GETGEN = 16;
const NFTA_GEN_ID = 1;
/** The same number in messages about tables, chains, rules and sets. */
const NFTA_TABLE = 1;
const NFTA_TABLE_FLAGS = 2;
const NFTA_CHAIN_POLICY = 5;
const NFTA_RULE_HANDLE = 3;
const NFTA_RULE_EXPRESSIONS = 4;
const SET = { NAME: 2, FLAGS: 3, COUNT: 20 } as const;
const NFT_SET_ANONYMOUS = 1;

/** No two rules of a table ever get the same handle. Empty if there is no such table. */
export const listRuleHandles = (table: TableName): bigint[] =>
  list(table, NFT_MSG_GETRULE, (rule) => rule.be64(NFTA_RULE_HANDLE));

/** Differs after any change but to sets. It is of no use for rules that count or limit. */
export const outlineOf = (table: TableName): string =>
  JSON.stringify([
    list(table, NFT_MSG_GETTABLE, (found) => found.be32(NFTA_TABLE_FLAGS)),
    list(table, NFT_MSG_GETCHAIN, (chain) => chain.be32(NFTA_CHAIN_POLICY)),
    list(table, NFT_MSG_GETRULE, (rule) => rule.bytes(NFTA_RULE_EXPRESSIONS)?.toString('base64')),
  ]);

/** It moves on with each transaction, whoever makes it. */
export function rulesetGeneration(): number | undefined {
  const request = {
    action: 'read the generation of nftables',
    type: nftMessage(NFT_MSG_GETGEN),
    header: netfilterHeader(),
  };
  return netfilter().get(request, (message) => attributesOf(message).be32(NFTA_GEN_ID));
}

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
  // The kernel lists the tables and chains of the whole family.
  const decodeOwn = (item: Attributes) =>
    item.string(NFTA_TABLE) === table ? decode(item) : undefined;
  const dump = () => netfilter().dump(request, (message) => decodeOwn(attributesOf(message)));
  return tolerating(['ENOENT'], dump) ?? [];
}
