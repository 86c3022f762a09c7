import type { AgentServices } from '../serving/services.js';
import { identityOf } from '../users/identity.js';
import { capabilitiesOf } from './capabilities.js';
import type { Ending, OpenSession, Peers } from './open-session.js';
import { NetconfSession } from './session.js';
import { newStatistics } from './statistics.js';
import type { SessionHost } from './transport/connections.js';
import type { Link } from './transport/link.js';

const SESSIONS = '/ietf-netconf-monitoring:netconf-state/sessions';

export class Sessions implements Peers, SessionHost {
  readonly startTime = Date.now();
  readonly statistics = newStatistics();
  readonly capabilities: readonly string[];
  private readonly byId = new Map<number, NetconfSession>();
  private lastId = 0;

  constructor(private readonly services: AgentServices) {
    this.capabilities = capabilitiesOf(services.schema);
  }

  /** One SSH connection can carry many sessions, so they have the same bound as connections. */
  get isFull(): boolean {
    return this.byId.size >= this.services.limits.connections;
  }

  get all(): NetconfSession[] {
    return [...this.byId.values()];
  }

  find(id: number): NetconfSession | undefined {
    return this.byId.get(id);
  }

  open(link: Link, onHello?: (session: OpenSession) => void): void {
    const { services } = this;
    const { user, sourceHost, transport } = link;
    const account = services.users.find(user);
    if (!account) return link.abort('The user has been removed.');
    const id = ++this.lastId;
    const identity = {
      id,
      ...identityOf(account, link.groups),
      protocol: 'netconf',
      sourceHost,
    } as const;
    const session = new NetconfSession(identity, link, this, services);
    session.onHello = () => onHello?.(session);
    this.byId.set(id, session);
    services.state.changed(SESSIONS);
    this.statistics['in-sessions']++;
    services.log.info({ sessionId: id, user, sourceHost, transport }, 'session started');
    services.events.sessionStarted(identity);
    void session.run();
  }

  async release({ identity }: OpenSession, { reason, killedBy, detail }: Ending): Promise<void> {
    const { subscriptions, datastores, events, log } = this.services;
    const { id, user } = identity;
    this.byId.delete(id);
    this.services.state.changed(SESSIONS);
    if (reason === 'bad-hello') this.statistics['in-bad-hellos']++;
    else if (reason !== 'closed' && reason !== 'killed') this.statistics['dropped-sessions']++;
    subscriptions.cancelWhere((session) => session.id === id);
    await datastores.endSession(identity);
    log.info({ sessionId: id, user, reason, detail }, 'session ended');
    events.sessionEnded(identity, reason, killedBy);
  }
}
