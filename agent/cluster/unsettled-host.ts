import type { Memo } from '../../adapters/index.js';
import { bootMemo } from '../../adapters/system/linux/managed/boot-memo.js';
import type { Plan } from '../../datastore/commit/participant.js';
import type { Branch } from '../../yang/data/tree.js';
import { messageOf, YangError } from '../../yang/error.js';
import type { ChosenAdapters } from '../lifecycle/chosen-adapters.js';
import type { AgentServices } from '../serving/services.js';
import { memoFile } from '../../adapters/runtime/host/memo-file.js';

/**
 * The next leader takes back what its predecessor left unconfirmed, but only in the store and on its
 * own host. So while a leader's kernel has a change that is not final, a file names the last commit
 * that is. Whenever the agent does not lead and finds that file, it sets its kernel back.
 */
export class UnsettledHost {
  private readonly memo: Memo;
  private finalCommit: number | undefined;

  constructor(
    private readonly services: AgentServices,
    private readonly adapters: ChosenAdapters,
  ) {
    const { datastores, stateDir } = services;
    this.memo = bootMemo(memoFile(stateDir, 'cluster-member'), 'unsettled');
    this.finalCommit = (this.memo.read() as { finalCommit?: number } | undefined)?.finalCommit;
    datastores.addParticipant({ plan: (before, after) => this.plan(before, after) });
    datastores.onConfirmEvent(() => this.settle());
  }

  /** While the adapters are stopped. */
  async setBack(): Promise<void> {
    const { finalCommit, services } = this;
    if (finalCommit === undefined) return;
    const { datastores, log } = services;
    const { history } = datastores;
    const running = datastores.snapshot('running');
    const root = await history
      .rewind(running, history.latest?.id ?? 0, finalCommit)
      .catch((error: unknown) => {
        const fields = { commit: finalCommit, reason: messageOf(error) };
        log.warn(fields, "this host's last final commit is gone, so it gets running instead");
        return running;
      });
    await this.adapters.setKernelTo(root);
    log.warn({ commit: finalCommit }, 'this host had a change that was not final, and is set back');
    this.forget();
  }

  /** Every check comes before the first step of any adapter. */
  private plan(before: Branch, after: Branch): Plan | undefined {
    if (!this.adapters.changesKernel(before, after)) return undefined;
    const { datastores } = this.services;
    return {
      check: () => {
        try {
          this.note(datastores.pendingCommit?.commitId ?? datastores.history.latest?.id ?? 0);
        } catch (error) {
          const message = `The change could not be undone after a crash: ${messageOf(error)}.`;
          throw new YangError({ tag: 'resource-denied', message });
        }
        void datastores.betweenWrites(() => this.settle());
        return Promise.resolve();
      },
    };
  }

  private settle(): void {
    const { pendingCommit, isStandby } = this.services.datastores;
    if (!pendingCommit && !isStandby) this.forget();
  }

  private forget(): void {
    try {
      this.note(undefined);
    } catch (error) {
      this.services.log.error({ reason: messageOf(error) }, 'a commit could not be noted as final');
    }
  }

  private note(finalCommit: number | undefined): void {
    if (finalCommit !== this.finalCommit) this.memo.write({ finalCommit });
    this.finalCommit = finalCommit;
  }
}
