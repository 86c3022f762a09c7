import type { DataPath } from '../../../../yang/data/path.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { Edit } from '../../../../yang/edit/edit.js';
import { messageOf } from '../../../../yang/error.js';
import { Store } from '../store.js';
import { Draft } from './draft.js';
import { isWithin } from './paths.js';

export interface Fault {
  readonly path: DataPath;
  readonly message: string;
  /** What was typed, if the field itself refused it. Any other fault is the agent's. */
  readonly text?: string;
}

/** The draft, and what is wrong with it. */
export class Staging {
  readonly draft = new Store(new Draft());
  /** By the path, as in a URL. */
  readonly faults = new Store<ReadonlyMap<string, Fault>>(new Map());
  /** The agent's, on the draft as it is. An error tells why there is none. */
  readonly verdict = new Store<'valid' | 'invalid' | Error | undefined>(undefined);
  /** Whether a reload would find the draft again. */
  readonly isKept = new Store(true);
  /** Edits that were staged for other modules than the agent has now, as a YANG Patch. */
  readonly unfit = new Store<{ patch: string; reason: string } | undefined>(undefined);

  get hasRefusals(): boolean {
    return [...this.faults.value.values()].some(({ text }) => text === undefined);
  }

  /** The faults at and below `path` are about what was there before, and go. */
  change(path: DataPath, update: (draft: Draft) => Draft): void {
    this.draft.value = update(this.draft.value);
    this.verdict.value = undefined;
    this.keepFaults((fault) => !isWithin(fault.path, path));
    if (this.draft.value.edits.length === 0) this.setRefusals([]);
  }

  /** Takes back the edits of `patch`, which `update` reads. */
  restage(patch: string, update: (later: readonly Edit[]) => Draft): void {
    try {
      this.change([], ({ edits }) => update(edits));
    } catch (error) {
      this.unfit.value = { patch, reason: messageOf(error) };
    }
  }

  addFault(fault: Fault): void {
    this.faults.value = new Map(this.faults.value).set(formatApiPath(fault.path), fault);
  }

  /** Replaces the agent's faults. Those of one node are joined. */
  setRefusals(refusals: readonly Fault[]): void {
    this.keepFaults(({ text }) => text !== undefined);
    for (const { path, message } of refusals) {
      const earlier = this.faults.value.get(formatApiPath(path));
      this.addFault({ path, message: earlier ? `${earlier.message} ${message}` : message });
    }
  }

  clear(): void {
    this.change([], () => new Draft());
  }

  private keepFaults(test: (fault: Fault) => boolean): void {
    this.faults.value = new Map([...this.faults.value].filter(([, fault]) => test(fault)));
  }
}
