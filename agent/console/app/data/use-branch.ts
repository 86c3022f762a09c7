import { Branch } from '../../../../yang/data/tree.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { JsonObject } from '../../../../yang/json/cursor.js';
import { branchFromObject, memberName } from '../../../../yang/json/objects.js';
import type { BranchSchema, DataSchema } from '../../../../yang/schema/schema.js';
import { dataLink, type DataView } from '../route.js';
import { readRequest } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { type Place, useDraft } from './use-draft.js';
import { isField } from './values.js';

export const isInView = (view: DataView) => (node: Pick<DataSchema, 'config'>) =>
  view === 'state' || node.config;

/**
 * The fields of the root, a container or an entry, as stored and as staged. What lies deeper may be
 * huge, and is read by whoever shows it. Nothing is asked for if the parent is known to be absent.
 */
export function useBranch({ view, path }: Place, mayBeStored: boolean) {
  const { client, schema } = useSession();
  const { draft } = useDraft({ view, path });
  const node = (path.at(-1)?.node ?? schema.root) as BranchSchema;
  const fields = node.dataChildren.filter(isField).filter(isInView(view)).map(memberName).join(';');
  const request = readRequest(view, formatApiPath(path), fields ? { fields } : { depth: 1 });

  const loaded = useLoad(`${dataLink(view, path)} ${mayBeStored}`, async (signal) => {
    const json = mayBeStored && (await client.read<JsonObject | JsonObject[]>(request, signal));
    return { stored: json ? branchFromObject(schema, node, [json].flat()[0]) : undefined };
  });
  const stored = loaded.value?.stored;
  const staged = draft.view(path, stored ? [{ path, content: stored }] : []) as Branch | undefined;
  const isImplicit = node.kind === 'root' || (node.kind === 'container' && !node.presence);
  return {
    request,
    error: loaded.error,
    isKnown: loaded.value !== undefined,
    stored,
    /** Undefined for an entry or a presence container that will not exist. */
    staged: staged ?? (isImplicit ? new Branch(node) : undefined),
    isImplicit,
  };
}

export type BranchData = ReturnType<typeof useBranch>;
