import type { Groups } from './associations.js';
import type { ReportedLsp } from './reported-lsp.js';

/** The LSPs of one router. */
export class LspDatabase {
  readonly byId = new Map<number, ReportedLsp>();
  readonly byName = new Map<string, ReportedLsp>();
  readonly #stale = new Set<ReportedLsp>();

  constructor(
    private readonly groups: Groups,
    private readonly onDelete: (lsp: ReportedLsp) => void,
  ) {}

  /** How many the present session has reported. */
  get liveCount(): number {
    return this.byId.size - this.#stale.size;
  }

  /** PLSP-IDs last for one session, so it replaces what had its name or number. */
  add(lsp: ReportedLsp): ReportedLsp {
    for (const old of new Set([this.byId.get(lsp.plspId), this.byName.get(lsp.name)])) {
      if (old) this.delete(old);
    }
    this.byId.set(lsp.plspId, lsp);
    this.byName.set(lsp.name, lsp);
    return lsp;
  }

  delete(lsp: ReportedLsp): void {
    this.byId.delete(lsp.plspId);
    this.byName.delete(lsp.name);
    this.#stale.delete(lsp);
    this.groups.leave(lsp);
    this.onDelete(lsp);
  }

  markStale(): void {
    for (const lsp of this.byId.values()) {
      this.#stale.add(lsp);
      lsp.stale = true;
      lsp.delegated = false;
      lsp.clearTrials();
    }
  }

  /** Returns what went. Groups that lose their last member go with it (RFC 9059 5.6). */
  purgeStale(): ReportedLsp[] {
    const stale = [...this.#stale];
    for (const lsp of stale) this.delete(lsp);
    return stale;
  }
}
