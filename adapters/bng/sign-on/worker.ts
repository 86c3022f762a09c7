import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import type { Ledger } from '../../../datastore/ledger/ledger.js';
import { openLedger } from '../../../datastore/ledger/open-ledger.js';
import { messageOf } from '../../../yang/error.js';
import type { Engine, EngineContext } from '../../runtime/engine/engine.js';
import { AddressBook } from './addresses/address-book.js';
import { Lists } from './lists.js';
import { SignOnServer } from './server.js';
import { Journal } from './sessions/journal.js';
import type { SessionRecord } from './sessions/record.js';
import type { Setup, SignOnProtocol } from './spec.js';
import { SteadyClock } from './steady-clock.js';

const LEDGER = 'bng-sessions';
const RETRY_MS = 1000;
const LOADING = 'The stored sessions are being read.';

type Context = Pick<EngineContext<SignOnProtocol>, 'log' | 'emit'>;

/** The sign-on server's process. It serves nobody until it knows every stored session. */
export function startSignOnWorker(context: Context): Engine<SignOnProtocol> {
  // By default the heap may grow to four times what is in use before it is collected.
  setFlagsFromString('--heap-growing-percent=40');
  const { log } = context;
  const book = new AddressBook();
  const lists = new Lists(book);
  let setup: Setup | undefined;
  let server: SignOnServer | undefined;
  let fault = LOADING;
  let isStopped = false;

  async function start({ ledger: place }: Setup): Promise<void> {
    while (!isStopped) {
      let ledger: Ledger | undefined;
      try {
        ledger = await openLedger(place, LEDGER, log);
        const stored = Array.from(
          await ledger.load(),
          ([, text]) => JSON.parse(text) as SessionRecord,
        );
        if (isStopped) return await ledger.close();
        const parts = {
          ...context,
          clock: new SteadyClock(),
          journal: new Journal(ledger, log),
          book,
          lists,
        };
        server = new SignOnServer(parts, setup as Setup, stored);
        return log.info({ sessions: stored.length }, 'subscribers can sign on');
      } catch (error) {
        if (fault === LOADING)
          log.error({ reason: messageOf(error) }, 'the stored sessions cannot be read');
        fault = `The stored sessions cannot be read: ${messageOf(error)}.`;
        await ledger?.close();
        await sleep(RETRY_MS);
      }
    }
  }

  function running(): SignOnServer {
    if (!server) throw new Error(fault);
    return server;
  }

  return {
    set(_, item) {
      if ('users' in item) return lists.setUsers(item.part, item.users);
      if ('taken' in item) {
        lists.setTaken(item.part, item.taken);
        return server?.yieldTo([...item.taken.values()].flat());
      }
      if (!setup) void start(item.setup);
      setup = item.setup;
      server?.configure(setup);
    },
    delete: () => undefined,
    calls: {
      summary: () =>
        server?.summary ?? {
          state: { fault },
          groups: new Map(),
          pools: new Map(),
          servers: new Map(),
        },
      pool: (name) => book.pools.get(name)?.state,
      ids: (criteria) => (server?.sessions.table.find(criteria) ?? []).map(({ id }) => id).sort(),
      sessions: async (ids) => server?.report(ids) ?? [],
      async clear(criteria) {
        const { sessions } = running();
        const found = sessions.table.find(criteria).filter(({ isOver }) => !isOver);
        await sessions.clear(found);
        return found.length;
      },
      holders: (prefixes) => prefixes.map((prefix) => book.holderOf(prefix)?.id),
      switchOver: (name) => running().groups.byName.get(name)?.switchOver(),
      invitationFailed: ({ identity, reason, isLogin }) =>
        server?.service.invitationFailed(identity, reason, isLogin),
    },
    async stop() {
      isStopped = true;
      await server?.stop();
    },
  };
}
