import { messageOf, YangError } from '../../../../yang/error.js';
import type { AdapterContext, Changes } from '../../../index.js';
import { Worker } from '../../../runtime/engine/worker.js';
import { findLink } from '../../../system/linux/rtnetlink/links.js';
import { localUserPlane } from '../../service-interface/local-user-plane.js';
import type { Invitation } from '../../service-interface/messages.js';
import { CONTROL_PLANE, INTERFACE, type Model, SETTINGS } from '../model.js';
import { SESSION_LINK } from './session-link.js';
import type { ServiceState, SessionsProtocol } from './worker.js';

/** The adapter's part in the service interface: it takes invitations, and starts the worker with the first. */
export class ServiceEnd {
  #worker: Worker<SessionsProtocol> | undefined;
  /** Sessions of an earlier run are in the kernel. */
  #hasInherited = false;

  constructor(private readonly context: AdapterContext<Model>) {
    context.shared(localUserPlane).invite = (invitation) => this.#open(invitation);
  }

  apply(changes: Changes<Model>): void {
    // An agent that has never had tables leaves alone what is in the kernel: it is another's.
    if (changes.initial)
      this.#hasInherited =
        this.context.memo.read() !== undefined && findLink(SESSION_LINK) !== undefined;
    const isConcerned = changes.of(INTERFACE).length + changes.of(SETTINGS).length > 0;
    if (isConcerned && (this.#worker ?? this.#hasInherited))
      void this.context.betweenCommits(() => void this.#configured());
  }

  async invite(invitation: Omit<Invitation, 'term'> & { readonly term: string }): Promise<void> {
    this.#checkTerm(invitation.term);
    await this.#open({ ...invitation, term: Number(invitation.term) }).catch((error: unknown) => {
      throw new YangError({
        tag: 'operation-failed',
        message: `It cannot open the service interface: ${messageOf(error)}`,
      });
    });
  }

  async dismiss(term: string): Promise<void> {
    this.#checkTerm(term);
    await this.#worker?.calls.call(['close']);
  }

  async state(): Promise<ServiceState | undefined> {
    return (await this.#worker?.calls.read(['state'])) as ServiceState | undefined;
  }

  async stop(): Promise<void> {
    this.context.shared(localUserPlane).invite = undefined;
    await this.#worker?.stop();
  }

  #checkTerm(term: string): void {
    const [fence = '0'] = this.context.configuration.get(CONTROL_PLANE)?.term ?? [];
    if (BigInt(term) >= BigInt(fence)) return;
    const message = `A control plane with the term ${fence} leads this user plane.`;
    throw new YangError({ tag: 'operation-failed', appTag: 'stale-term', message });
  }

  async #open(invitation: Invitation): Promise<void> {
    await (this.#worker ?? this.#configured()).calls.call(['open', invitation]);
  }

  #configured(): Worker<SessionsProtocol> {
    const { configuration, log } = this.context;
    const worker = (this.#worker ??= new Worker('bng-sessions', log, () => undefined));
    const basInterfaces = [...configuration.all(INTERFACE)].flatMap(({ value }) =>
      value['bas-enable'] ? value.name : [],
    );
    const settings = configuration.get(SETTINGS);
    worker.set('settings', {
      basInterfaces,
      markedDownDscp: settings?.['marked-down-dscp'] ?? 0,
      openPorts: {
        'open-tcp-port': settings?.['open-tcp-port'],
        'open-udp-port': settings?.['open-udp-port'],
      },
    });
    return worker;
  }
}
