import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../../yang/error.js';
import { notificationsOf } from '../restconf/events.js';
import { Refusal } from '../restconf/refusal.js';
import { streamRequest } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { useStore } from '../store.js';
import { rest } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { formatTime } from '../../../views/format.js';
import { Notice } from '../widgets/notice.js';
import { toneOf } from '../../../views/tones.js';

const RECONNECT_MS = 2000;

export function TimelinePanel() {
  const { timeline } = useSession();
  const events = useStore(timeline.events);
  const error = useEventStream();
  return (
    <section class="card panel" aria-label="Timeline">
      <div class="bar">
        <h2 class="grow">Timeline</h2>
        <CopyCurl request={streamRequest(timeline.since)} />
      </div>
      <Notice tone="bad">{error}</Notice>
      <ol class="timeline scroll" tabIndex={0} aria-label="Changes of state">
        {events.map((event) => {
          const { time, source, subject, state = '', detail } = event;
          return (
            <li key={event} class={toneOf(state)}>
              <time class="muted" dateTime={time} title={time}>
                {formatTime(time)}
              </time>
              <span class="grow">
                <b>{source}</b> {subject} <small class="muted">{detail}</small>
              </span>
              {state && <span class={`badge ${toneOf(state)}`}>{state}</span>}
            </li>
          );
        })}
      </ol>
      {events.length === 0 && <p class="empty">No changes so far.</p>}
    </section>
  );
}

/** Feeds the timeline, replaying what it has missed. Returns why the agent refuses, if it does. */
function useEventStream(): string | undefined {
  const { client, timeline } = useSession();
  const [error, setError] = useState<string>();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    const follow = async () => {
      const response = await client.open(streamRequest(timeline.since), signal);
      setError(undefined);
      await timeline.follow(notificationsOf(response));
    };
    const keepFollowing = async () => {
      while (!signal.aborted) {
        await follow().catch((cause) => cause instanceof Refusal && setError(messageOf(cause)));
        await rest(RECONNECT_MS);
      }
    };
    void keepFollowing();
    return () => controller.abort();
  }, [client]);
  return error;
}
