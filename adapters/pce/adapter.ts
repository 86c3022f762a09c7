import type { Server } from 'node:net';
import { BackgroundClock } from '../engine/background-clock.js';
import { type AdapterContext, defineAdapter, type Handlers, type Keys } from '../index.js';
import { checkPce } from './check.js';
import { listen } from './listener.js';
import { ASSOCIATION, LSP, type Model, type Notify, PCE } from './model.js';
import { Pce } from './pce.js';
import { reportConfiguredLsp, reportGroups, reportLsp, reportSession } from './report.js';
import { Retired } from './retired.js';

const SESSION = `${PCE}/peer/session` as const;
const REPORTED_LSP = `${PCE}/peer/reported-lsp` as const;
const LSP_STATE = `${LSP}/state` as const;
const REPORTED_GROUP = `${PCE}/reported-association` as const;

/** A stateful PCE (RFC 8231). Its timers are seconds, so it runs in the agent's own process. */
export const pceAdapter = defineAdapter<Model>({
  name: 'pce',
  config: [PCE, LSP, ASSOCIATION],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  const clock = new BackgroundClock();
  let pce: Pce | undefined;
  let server: Server | undefined;

  const notify: Notify = (path, body) => context.notify(path, body);
  function onStateChanged() {
    for (const path of [SESSION, REPORTED_LSP, LSP_STATE, REPORTED_GROUP])
      context.stateChanged(path);
  }
  function stop() {
    server?.close();
    pce?.stop();
    server = pce = undefined;
  }
  const peerAt = (keys: Keys) => pce?.peers.get(String(keys[0]));
  function stepsFor(keys: Keys) {
    if (!pce) throw new Error('The PCE is not configured');
    return pce.makeBeforeBreak(String(keys[0]));
  }

  return {
    check: ({ after }) => checkPce(after),
    async apply(changes) {
      for (const { after: config } of changes.of(PCE)) {
        if (!config) {
          stop();
        } else if (pce?.config.address === config.address && pce.config.port === config.port) {
          pce.configure(config);
        } else {
          // The old sessions end only once the new address is known to work.
          const next = await listen(config, () => pce, context.log);
          stop();
          server = next;
          pce = new Pce(config, clock, notify, new Retired(context.memo), onStateChanged);
        }
      }
    },
    state: {
      [SESSION]({ keys }) {
        const peer = peerAt(keys);
        return peer && reportSession(peer);
      },
      [REPORTED_LSP]: ({ keys }) => Array.from(peerAt(keys)?.lsps.byId.values() ?? [], reportLsp),
      [LSP_STATE]: ({ keys }) => pce && reportConfiguredLsp(pce, String(keys[0])),
      [REPORTED_GROUP]: () => pce && reportGroups(pce),
    },
    operations: {
      '/yangway-pce:pce/lsp/associate': async (_, { keys }) => ({
        'association-id': await stepsFor(keys).associate(),
      }),
      async '/yangway-pce:pce/lsp/signal-trial'({ hop = [] }, { keys }) {
        const { lspId, status } = await stepsFor(keys).signalTrial(hop);
        return { 'lsp-id': lspId, status };
      },
      '/yangway-pce:pce/lsp/switch-over': (input, { keys }) =>
        stepsFor(keys).switchOver(input['lsp-id']),
      '/yangway-pce:pce/lsp/dissociate': (_, { keys }) => stepsFor(keys).dissociate(),
    },
    stop,
  };
}
