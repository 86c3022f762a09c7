import { YangError } from '../../../yang/error.js';
import { within } from '../../../client/within.js';
import { type AdapterContext, type Changes, defineAdapter, type Handlers } from '../../index.js';
import { hasAny } from '../../runtime/delegation/delegation.js';
import { SETTINGS as CONTROL_SETTINGS, USER_PLANE } from '../control-plane/model.js';
import { INTERFACE, SEGMENT } from '../user-plane/model.js';
import { checkSignOn } from './check.js';
import { signOnMetrics } from './metrics.js';
import {
  CLEAR_SESSIONS,
  FIND_SESSIONS,
  GROUP,
  GROUP_STATE,
  POOL,
  POOL_STATE,
  RADIUS,
  RATE_PLAN,
  SERVER_STATE,
  SESSION,
  type SessionState,
  SETTINGS,
  STATE,
  SWITCH_OVER,
  USER,
  type WideModel,
} from './model.js';
import { prefixesOf, RemoteServer, STATIC_LISTS } from './remote.js';
import type { Summary } from './spec.js';

/** Few enough not to hold up sign-ons. */
const SESSIONS_PER_CALL = 500;
const HOLDERS_MS = 1000;

/** Subscribers that sign on by DHCP or PPPoE. All of it runs in a worker: see worker.ts. */
export const signOnAdapter = defineAdapter<WideModel>({
  name: 'bng-sign-on',
  config: [
    SETTINGS,
    POOL,
    RATE_PLAN,
    GROUP,
    USER,
    RADIUS,
    CONTROL_SETTINGS,
    USER_PLANE,
    SEGMENT,
    INTERFACE,
    ...STATIC_LISTS,
  ],
  after: ['bng-control-plane', 'bng-user-plane'],
  start,
});

function start(context: AdapterContext<WideModel>): Handlers<WideModel> {
  /** It outlasts the last group, since it may still have Stops to send. */
  let server: RemoteServer | undefined;
  let reading: Promise<Summary> | undefined;

  /** One serves all who ask meanwhile. */
  const summary = async () =>
    server && (reading ??= server.call('summary').finally(() => (reading = undefined)));

  function isWanted(): boolean {
    const { configuration } = context;
    return hasAny(configuration.all(GROUP)) || Boolean(configuration.get(RADIUS)?.server?.length);
  }

  function publish() {
    if (isWanted()) server ??= new RemoteServer(context);
    server?.publish();
  }

  async function report(ids: readonly string[], signal: AbortSignal): Promise<SessionState[]> {
    const sessions: SessionState[] = [];
    for (let at = 0; server && at < ids.length && !signal.aborted; at += SESSIONS_PER_CALL) {
      sessions.push(...(await server.call('sessions', ids.slice(at, at + SESSIONS_PER_CALL))));
    }
    return sessions;
  }

  return {
    async check(changes) {
      checkSignOn(changes);
      if (server) await checkStatic(changes, server);
    },
    apply(changes) {
      server?.stage(changes);
      if (server ?? changes.of(GROUP).length + changes.of(RADIUS).length > 0)
        void context.betweenCommits(publish);
    },
    state: {
      [STATE]: async () => (await summary())?.state,
      [GROUP_STATE]: async ({ keys }) => (await summary())?.groups.get(String(keys[0])),
      [SERVER_STATE]: async ({ keys }) => (await summary())?.servers.get(String(keys[0])),
      [POOL_STATE]: ({ keys }) => server?.call('pool', String(keys[0])),
      async [SESSION]({ entry, signal }) {
        const ids = (await server?.call('ids', { id: entry?.[0]?.toString() })) ?? [];
        return {
          size: ids.length,
          slice: (start, end) => report(ids.slice(start, end), signal),
          indexOf: ([id = '']) => ids.indexOf(id),
        };
      },
    },
    operations: {
      async [FIND_SESSIONS]({ offset, limit, ...criteria }, { signal }) {
        const ids = (await server?.call('ids', criteria)) ?? [];
        return {
          matches: ids.length,
          session: await report(ids.slice(offset, offset + limit), signal),
        };
      },
      async [CLEAR_SESSIONS]({ all, ...criteria }) {
        if (!all && Object.values(criteria).every((each) => each === undefined)) {
          throw new YangError({
            tag: 'missing-element',
            message: 'Say which sessions to clear, or set "all".',
          });
        }
        if (criteria.group !== undefined && !context.configuration.get(GROUP, criteria.group)) {
          throw new YangError({
            tag: 'invalid-value',
            message: `There is no group ${criteria.group}.`,
          });
        }
        return { cleared: (await server?.call('clear', criteria)) ?? 0 };
      },
      async [SWITCH_OVER](_, { keys }) {
        const message = await server?.call('switchOver', String(keys[0]));
        if (message) throw new YangError({ tag: 'operation-failed', message });
      },
    },
    metrics: signOnMetrics(summary),
    stop: () => server?.stop(),
  };
}

/** No static subscriber gets an address that a session has. */
async function checkStatic(changes: Changes<WideModel>, server: RemoteServer): Promise<void> {
  const claims = STATIC_LISTS.flatMap((path) => [...changes.of(path)]).flatMap((change) =>
    (change.after ? prefixesOf(change.after) : []).map((prefix) => ({ prefix, change })),
  );
  if (claims.length === 0) return;
  const answer = server.call(
    'holders',
    claims.map(({ prefix }) => prefix),
  );
  // Sign-ons hold up no commit. Without an answer, the session gives way afterwards.
  const holders = await within(answer, 'It did not answer', HOLDERS_MS).catch(() => []);
  const at = holders.findIndex(Boolean);
  const claim = claims[at];
  if (claim)
    throw claim.change.refusal(`The session ${holders[at]} has ${claim.prefix}. Clear it first.`);
}
