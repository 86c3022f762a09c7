import type { Notification } from '../restconf/events.js';
import { Store } from '../store.js';
import { pick } from './pick.js';

export interface TimelineEvent {
  readonly time: string;
  readonly source: string;
  readonly subject: string;
  readonly state?: string;
  readonly detail?: string;
}

const LENGTH = 200;
const COMMIT = 'Commit';

/** The latest changes of state, newest first. */
export class Timeline {
  readonly events = new Store<readonly TimelineEvent[]>([]);
  /** Where the agent's replay is to start, by its own clock. */
  since = '1970-01-01T00:00:00Z';

  add(events: readonly TimelineEvent[]): void {
    if (events.length === 0) return;
    // Only the last of a run of commits stays, or a busy client would push out all else.
    const repeatsCommit = (event: TimelineEvent, newer?: TimelineEvent) =>
      event.source === COMMIT && newer?.source === COMMIT && newer.subject === event.subject;
    this.events.value = [...events.toReversed(), ...this.events.value]
      .sort((a, b) => Date.parse(b.time) - Date.parse(a.time))
      .filter((event, index, all) => !repeatsCommit(event, all[index - 1]))
      .slice(0, LENGTH);
  }

  /** For a stream that starts at `since`, and so repeats the notifications of that moment. */
  async follow(stream: AsyncIterable<readonly Notification[]>): Promise<void> {
    const start = this.since;
    for await (const batch of stream) {
      const news = batch.filter((each) => each.eventTime !== start && !ROUTINE.test(each.name));
      this.since = news.at(-1)?.eventTime ?? this.since;
      this.add(news.map((each) => ({ time: each.eventTime, ...describe(each) })));
    }
  }
}

const ROUTINE = /^nc-notifications:|^ietf-netconf-notifications:netconf-session-/;

function describe({ name, content }: Notification): Omit<TimelineEvent, 'time'> {
  const leaf = (path: string) => pick(content, path);
  const [module = '', local = ''] = name.split(':');
  switch (name) {
    case 'ietf-bfd-ip-sh:singlehop-notification':
    case 'ietf-bfd-ip-mh:multihop-notification':
      return {
        source: 'BFD',
        subject: [leaf('dest-addr'), leaf('interface')].filter(Boolean).join(' on '),
        state: leaf('new-state'),
        detail: leaf('state-change-reason').replace(/^none$/, ''),
      };
    case 'ietf-vrrp:vrrp-new-master-event':
      return {
        source: 'VRRP',
        subject: leaf('master-ip-address'),
        state: 'master',
        detail: leaf('new-master-reason'),
      };
    case 'yangway-bng-user-plane:port-changed':
      return { source: 'BNG', subject: `port ${leaf('name')}`, state: leaf('phy-state') };
    case 'yangway-bng-control-plane:user-plane-status':
      return {
        source: 'BNG',
        subject: `user plane ${leaf('user-plane')}`,
        state: leaf('status'),
        detail: leaf('reason'),
      };
    case 'yangway-bng-sign-on:session-up':
    case 'yangway-bng-sign-on:session-down':
      return {
        source: 'BNG',
        subject: `session of ${leaf('username') || leaf('mac-address')}`,
        state: local === 'session-up' ? 'up' : 'ended',
        detail: leaf('cause') || leaf('ipv4-address'),
      };
    case 'ietf-netconf-notifications:netconf-config-change':
      return {
        source: COMMIT,
        subject: `to ${leaf('datastore') || 'running'} by ${leaf('changed-by/username') || 'the agent'}`,
      };
    default: {
      const leaves = Object.keys(content).filter(leaf);
      const detail = leaves.map((member) => `${member} ${leaf(member)}`).join(', ');
      return { source: module.replace(/^(ietf|yangway)-/, ''), subject: local, detail };
    }
  }
}
