import type { JsonValue } from '../../../../yang/json/cursor.js';
import { counted, formatNumber } from '../../../views/format.js';
import { NO_STATE, rankOf } from '../../../views/tally.js';
import type { TableHealth } from '../../replies.js';
import { pick } from '../live/pick.js';
import { TimelinePanel } from '../live/timeline-panel.js';
import { tableLink } from '../live/views.js';
import { consoleRequest, readRequest } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { useStore } from '../store.js';
import { useLoad } from '../use-load.js';
import { Notice } from '../widgets/notice.js';
import { StateBadge, stateText, toneOfState } from '../widgets/state-badge.js';
import { NotInEffect, readDifferences } from './not-in-effect.js';

const COMPARE_EVERY_MS = 10_000;

/** What is wrong, and then how much is right. */
export function OverviewPage() {
  const { client, status } = useSession();
  const { pendingCommit } = useStore(status);
  const health = useLoad(
    'health',
    async (signal) => ({
      tables: await client.ask<TableHealth[]>(consoleRequest('health'), signal),
      agent: await client.read<JsonValue>(readRequest('state', '/yangway-agent:agent'), signal),
    }),
    { poll: true },
  );
  const compared = useLoad('compare', (signal) => readDifferences(client, signal), {
    poll: true,
    everyMs: COMPARE_EVERY_MS,
  });
  const { tables = [], agent } = health.value ?? {};
  const differences = compared.value ?? [];
  const troubled = tables
    .filter(({ troubleCount }) => troubleCount > 0)
    .sort((a, b) => worst(a) - worst(b));
  const [version, role, fault] = ['version', 'cluster/role', 'cluster/fault'].map((leaf) =>
    pick(agent, leaf),
  );
  const errors = [
    health.error,
    fault && `Cluster: ${fault}`,
    ...tables.map(({ title, error }) => error && `${title}: ${error}`),
    compared.error && `What is in effect could not be compared. ${compared.error}`,
  ].filter(Boolean);
  const isWell = errors.length + troubled.length + differences.length === 0 && !pendingCommit;
  return (
    <>
      <div class="bar">
        <h1 class="grow">Overview</h1>
        <span class="muted">
          {version && `yangway ${version}`}
          {role && `, ${role} in its cluster`}
        </span>
      </div>
      {errors.map((text) => (
        <Notice key={text} tone="bad">
          {text}
        </Notice>
      ))}
      {isWell && (
        <Notice tone={health.value && compared.value && tables.length > 0 ? 'good' : 'idle'}>
          {!health.value || !compared.value
            ? 'Reading…'
            : tables.length > 0
              ? 'No trouble found.'
              : 'There is nothing with a state that you may read.'}
        </Notice>
      )}
      {troubled.length > 0 && <Troubles tables={troubled} />}
      {differences.length > 0 && <NotInEffect differences={differences} />}
      <section class="tiles" aria-label="Counts by state">
        {tables
          .filter(({ counts }) => counts.length > 0)
          .map((table) => (
            <Counts key={table.title} {...table} />
          ))}
      </section>
      <TimelinePanel />
    </>
  );
}

const worst = ({ troubles }: TableHealth) => rankOf(troubles[0]?.state ?? NO_STATE);

function Troubles({ tables }: { tables: readonly TableHealth[] }) {
  const count = tables.reduce((sum, { troubleCount }) => sum + troubleCount, 0);
  return (
    <section class="card padded" aria-label="Trouble">
      <h2>{counted(count, 'thing')} to look at</h2>
      <ul class="troubles">
        {tables.flatMap(({ title, troubles, troubleCount }) => [
          ...troubles.map(({ name, state, reason, path }, index) => (
            <li key={`${title} ${index}`}>
              <StateBadge state={state} />
              <a href={`#/${state === NO_STATE ? 'config' : 'state'}${path}`}>{name}</a>
              <span class="muted">{[title, reason].filter(Boolean).join(' · ')}</span>
            </li>
          )),
          troubleCount > troubles.length && (
            <li key={title}>
              <a href={tableLink(title)}>
                … and {formatNumber(troubleCount - troubles.length)} more
              </a>
              <span class="muted">{title}</span>
            </li>
          ),
        ])}
      </ul>
    </section>
  );
}

function Counts({ title, counts }: TableHealth) {
  return (
    <div class="card padded">
      <a class="bar" href={tableLink(title)}>
        <b class="grow">{title}</b>
        <span class="figure">
          {formatNumber(counts.reduce((sum, [, count]) => sum + count, 0))}
        </span>
      </a>
      <div class="shares" aria-hidden>
        {counts.map(([state, count]) => (
          <span key={state} class={toneOfState(state)} style={{ flexGrow: count }} />
        ))}
      </div>
      <div class="bar wrapping">
        {counts.map(([state, count]) => (
          <a key={state} class={`badge ${toneOfState(state)}`} href={tableLink(title, state)}>
            {stateText(state, count)}
          </a>
        ))}
      </div>
    </div>
  );
}
