// The console borrows its user's private candidate, and gives it back empty.
import type { JsonValue } from '../../../../yang/json/cursor.js';
import { pickAll } from '../live/pick.js';
import type { Client } from '../restconf/client.js';
import { PRIVATE_CANDIDATE, rpcRequest } from '../restconf/requests.js';
import { keep, recall } from '../tab-storage.js';

/** For the input of `commit` and `discard-changes`. */
export const ON_PRIVATE_CANDIDATE = { [PRIVATE_CANDIDATE]: [null] };

/** All RESTCONF clients of one user have the same private candidate. */
export class CandidateInUse extends Error {
  constructor() {
    super('Your private candidate holds changes that this tab did not put there.');
  }
}

const IS_OURS = 'candidate holds our changes';

/** What the private candidate holds may be discarded at its next use. */
export const claimCandidate = () => keep(IS_OURS, true);

/** The tabs of one browser take turns. */
export async function withCandidate(client: Client, work: () => Promise<unknown>): Promise<void> {
  const discard = async () => {
    await client.send(rpcRequest('ietf-netconf:discard-changes', ON_PRIVATE_CANDIDATE));
    keep(IS_OURS, undefined);
  };
  await navigator.locks.request('private candidate', async () => {
    if (recall(IS_OURS)) await discard();
    else if (await hasChanges(client)) throw new CandidateInUse();
    claimCandidate();
    try {
      await work();
    } finally {
      // After a failure the claim stays, so the next use discards.
      await discard().catch(() => undefined);
    }
  });
}

async function hasChanges(client: Client): Promise<boolean> {
  const input = { source: PRIVATE_CANDIDATE, target: PRIVATE_CANDIDATE };
  const output = await client.send<JsonValue>(rpcRequest('ietf-nmda-compare:compare', input));
  return pickAll(output, 'differences/yang-patch/edit').length > 0;
}
