import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { messageOf } from '../../../yang/error.js';
import { refreshStatus } from './commit/confirmed.js';
import { PendingCommit } from './commit/pending-commit.js';
import { ReviewPage } from './commit/review-page.js';
import { useValidation } from './commit/validation.js';
import { DataPage } from './data/data-page.js';
import { HistoryPage } from './history/history-page.js';
import { LivePage } from './live/live-page.js';
import { LogOut } from './log-out.js';
import { OperationsPage } from './operations/operations-page.js';
import { OverviewPage } from './overview/overview-page.js';
import { RequestsPage } from './requests-page.js';
import { useRoute } from './route.js';
import { SchemaPage } from './schema/schema-page.js';
import { useSession } from './session.js';
import { useStore } from './store.js';
import { download } from './transfer/download.js';
import { rest } from './use-load.js';
import { counted } from '../../views/format.js';
import { Notice } from './widgets/notice.js';

const PAGES = new Map<string, { title: string; show: (at: string) => VNode }>([
  ['overview', { title: 'Overview', show: () => <OverviewPage /> }],
  ['live', { title: 'Live', show: (at) => <LivePage at={at} /> }],
  ['config', { title: 'Configuration', show: (at) => <DataPage view="config" at={at} /> }],
  ['state', { title: 'State', show: (at) => <DataPage view="state" at={at} /> }],
  ['run', { title: 'Operations', show: (at) => <OperationsPage at={at} /> }],
  ['review', { title: 'Changes', show: () => <ReviewPage /> }],
  ['history', { title: 'History', show: (at) => <HistoryPage at={at} /> }],
  ['schema', { title: 'Schema', show: (at) => <SchemaPage at={at} /> }],
  ['requests', { title: 'Requests', show: () => <RequestsPage /> }],
]);

const HEARTBEAT_MS = 3000;
const SILENCE_MS = 15_000;

export function Shell({ onRefused }: { onRefused: () => void }) {
  const { client, user, staging, status, contentId } = useSession();
  const { page, rest: at } = useRoute();
  const contact = useStore(client.contact);
  const isOutdated = useStore(status).contentId !== contentId;
  const isKept = useStore(staging.isKept);
  const staged = useStore(staging.draft).edits.length;
  const faults = useStore(staging.faults).size;
  const main = useRef<HTMLElement>(null);
  const current = PAGES.get(page);

  useHeartbeat();
  useValidation(page === 'review');
  useEffect(() => void (contact === 'refused' && onRefused()), [contact]);
  useEffect(() => {
    document.title = `${current?.title ?? 'Console'} · ${location.host} · yangway`;
    // The link that was followed is gone, and the keyboard would start again from the top.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [page, at]);
  useEffect(() => void scrollTo(0, 0), [page]);
  useEffect(() => {
    if (staged === 0 || isKept) return;
    const warn = (event: Event) => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [staged, isKept]);

  return (
    <div class="shell">
      <header>
        <a class="brand" href="#/overview">
          <img src="icon.svg" alt="" /> yangway
        </a>
        <nav aria-label="Pages">
          {[...PAGES].map(([name, { title }]) => (
            <a key={name} href={`#/${name}`} aria-current={name === page ? 'page' : undefined}>
              {title}
              {name === 'review' && staged > 0 && <span class="count">{staged}</span>}
            </a>
          ))}
        </nav>
        <span class="muted">
          {user}@{location.hostname}
        </span>
        {client.hasPassword && <LogOut />}
      </header>
      <div class="banners">
        <Notice tone="bad">
          {contact === 'lost' &&
            'The agent is unreachable, so what you see may be out of date. Trying again…'}
        </Notice>
        <Notice tone="warn">
          {isOutdated && 'The agent has started with other modules. Reload this page to get them.'}
        </Notice>
        <Notice tone="warn">
          {staged > 0 &&
            !isKept &&
            'The browser has no room for your staged changes, so a reload would lose them.'}
        </Notice>
        <UnfitEdits />
        <PendingCommit />
      </div>
      <main ref={main} tabIndex={-1} class={contact === 'lost' ? 'stale' : undefined}>
        <Guard key={page} show={() => current?.show(at) ?? <p>There is no such page.</p>} />
      </main>
      {staged + faults > 0 && page !== 'review' && (
        <footer>
          <span>{counted(staged, 'staged change')}</span>
          {faults > 0 && <span class="badge bad">{counted(faults, 'error')}</span>}
          <a class="button primary" href="#/review">
            Review and commit
          </a>
        </footer>
      )}
    </div>
  );
}

function UnfitEdits() {
  const store = useSession().staging.unfit;
  const unfit = useStore(store);
  if (!unfit) return null;
  return (
    <Notice tone="warn">
      <div class="bar wrapping">
        <span>What you had staged does not fit the agent's modules any more. {unfit.reason}</span>
        <button onClick={() => download('changes.json', unfit.patch)}>Download it</button>
        <button onClick={() => (store.value = undefined)}>Discard it</button>
      </div>
    </Notice>
  );
}

/** A page that fails leaves the others, and the staged edits, within reach. */
function Guard({ show }: { show: () => VNode }) {
  const [error, retry] = useErrorBoundary() as [unknown, () => void];
  const { rest: at } = useRoute();
  useEffect(retry, [at]);
  return error ? <Notice tone="bad">This page failed: {messageOf(error)}</Notice> : show();
}

/** Finds out when the agent goes and comes back, and what is pending there. */
function useHeartbeat(): void {
  const session = useSession();
  const { client, generation } = session;
  useEffect(() => {
    let isOver = false;
    const beat = async () => {
      for (await rest(HEARTBEAT_MS); !isOver; await rest(HEARTBEAT_MS)) {
        // `client.contact` tells of a failure.
        await refreshStatus(session, AbortSignal.timeout(SILENCE_MS)).catch(() => undefined);
      }
    };
    void beat();
    const unsubscribe = client.contact.subscribe(() => {
      if (client.contact.value === 'good') generation.value++;
    });
    return () => {
      isOver = true;
      unsubscribe();
    };
  }, [client]);
}
