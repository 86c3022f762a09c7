import { randomUUID } from 'node:crypto';
import { isFull, reasonOf } from '../../../datastore/etcd/connection.js';
import { etcdSettings, type StoreOptions } from '../../../datastore/etcd/settings.js';
import { Shelf } from '../../../datastore/etcd/shelf.js';
import { ETCD_FULL } from '../../../datastore/etcd/space.js';
import type { Log } from '../../../datastore/log.js';
import { Turns } from '../../../datastore/pacing/turns.js';
import { HOST_KEY_NAMES } from '../../netconf/transport/host-key.js';
import type { LiveTls } from '../../tls/live-tls.js';
import type { TlsConfiguration } from '../../tls/tls-settings.js';
import { UserFile } from '../../users/user-file.js';
import { type Agreement, Agreements, type CredentialName } from './agreements.js';
import type { Credential } from './credential.js';
import { SharedCertificate } from './shared-certificate.js';
import { sharedHostKey } from './shared-host-key.js';
import { sharedUsers } from './shared-users.js';

/** A write is lost only to another agent's, so this many are for as many agents at once. */
const ATTEMPTS = 10;

/**
 * Keeps the state directory's users, host keys and certificate in step with etcd. Everything else
 * goes on reading and writing those files, so logins work while etcd is away.
 */
export class SharedCredentials {
  /** Why this agent's may differ from the others'. */
  fault: string | undefined;
  private readonly shelf: Shelf;
  private readonly agreements: Agreements;
  private readonly agreed: ReturnType<Agreements['read']>;
  private readonly certificate: SharedCertificate;
  private readonly all: readonly Credential[];
  private readonly turns = new Turns();
  private isClosed = false;

  constructor(
    options: StoreOptions & TlsConfiguration,
    private readonly log: Log,
  ) {
    const { stateDir } = options;
    this.agreements = new Agreements(stateDir);
    this.agreed = this.agreements.read();
    this.shelf = new Shelf(etcdSettings(options));
    this.certificate = new SharedCertificate(options, log);
    this.all = [
      sharedUsers(new UserFile(stateDir), log),
      ...HOST_KEY_NAMES.map((name) => sharedHostKey(stateDir, name, log)),
      this.certificate,
    ];
  }

  /** Takes what the others have changed, and gives them what was changed here. It never rejects. */
  exchange(): Promise<void> {
    return this.turns.take(async () => {
      const faults = await this.exchangeAll().catch((error: unknown) => [reasonOf(error)]);
      const fault =
        faults.length > 0 ? `The credentials are not shared: ${faults.join('; ')}.` : undefined;
      if (this.isClosed) return;
      if (fault && !this.fault) this.log.error({ reason: fault }, 'credentials cannot be shared');
      if (!fault && this.fault) this.log.info({}, 'credentials are shared again');
      this.fault = fault;
    });
  }

  /** From now on, until it is closed. */
  async follow(tls: LiveTls): Promise<void> {
    this.certificate.tls = tls;
    await this.exchange();
    void this.keepExchanging();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.shelf.close();
    await this.turns.take(() => Promise.resolve());
  }

  private async keepExchanging(): Promise<void> {
    for (await this.shelf.changed(); !this.isClosed; await this.shelf.changed())
      await this.exchange();
  }

  /** One that fails does not hold up the others. */
  private async exchangeAll(): Promise<string[]> {
    await this.shelf.refresh();
    const faults: string[] = [];
    for (const credential of this.all) {
      try {
        for (let left = ATTEMPTS; left > 0 && !(await this.reconcile(credential)); left--) {
          await this.shelf.refresh();
        }
      } catch (error) {
        faults.push(`${credential.name}: ${causeOf(error)}`);
      }
    }
    return faults;
  }

  /** False if another agent was quicker. */
  private async reconcile(credential: Credential): Promise<boolean> {
    const { name } = credential;
    const stored = agreementIn(this.shelf.get(name));
    const agreed = this.agreed[name];
    const base = agreed?.id === stored?.id ? agreed?.content : undefined;
    if (stored && (stored.content !== base || credential.propose(base) === undefined)) {
      await credential.adopt(stored.content, base);
      this.agree(name, stored);
    }
    const content = credential.propose(stored?.content);
    if (content === undefined) return true;
    if (content !== stored?.content) {
      const next = { id: stored?.id ?? randomUUID(), content };
      if (!(await this.shelf.replace(name, JSON.stringify(next)))) return false;
      this.agree(name, next);
    }
    credential.agreedOn?.(content);
    return true;
  }

  private agree(name: CredentialName, agreement: Agreement): void {
    this.agreed[name] = agreement;
    this.agreements.write(this.agreed);
  }
}

function agreementIn(value: string | undefined): Agreement | undefined {
  if (value === undefined) return undefined;
  const { id, content } = { ...(JSON.parse(value) as Partial<Agreement>) };
  if (typeof id === 'string' && typeof content === 'string') return { id, content };
  throw new SyntaxError('It lacks "id" or "content".');
}

function causeOf(error: unknown): string {
  // The parser's own message may quote a secret.
  if (error instanceof SyntaxError) return 'its key in etcd is damaged, and must be deleted';
  return isFull(error) ? ETCD_FULL : reasonOf(error);
}
