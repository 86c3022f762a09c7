import type { Server } from 'node:net';
import { messageOf } from '../../yang/error.js';
import { BackgroundClock } from '../runtime/engine/background-clock.js';
import type { Keys } from '../index.js';
import { hosting } from '../runtime/delegation/delegate-host.js';
import type { DelegateContext, DelegateHandlers } from '../runtime/delegation/delegate.js';
import { type Environment, PceEngine } from './engine.js';
import { Counters } from './counters.js';
import { pceMetrics } from './metrics.js';
import { LSP_STATE, type Model, PCE, REPORTED_GROUP, REPORTED_LSP, SESSION } from './model.js';
import { reportConfiguredLsp, reportGroups, reportLsps, reportSession } from './report.js';
import { listen } from './sockets.js';
import type { Settings } from './spec.js';
import { settingsOf, specChangesOf } from './translate.js';

export const startPceWorker = hosting(start);

/** In the worker: the sessions, and the paths. */
export function start(context: DelegateContext<Model>): DelegateHandlers<Model> {
  let engine: PceEngine | undefined;
  let server: Server | undefined;
  const environment: Environment = {
    clock: new BackgroundClock(),
    memo: context.memo,
    counters: new Counters(),
    notify: (path, body) => context.notify(path, body),
    onStateChanged() {
      for (const path of [SESSION, REPORTED_LSP, LSP_STATE, REPORTED_GROUP]) {
        context.stateChanged(path);
      }
    },
    onError: (error) => context.log.error({ reason: messageOf(error) }, 'could not steer the LSPs'),
  };

  async function configure(settings: Settings) {
    if (engine?.settings.address !== settings.address || engine.settings.port !== settings.port) {
      // The old sessions end only once the new address is known to work.
      const next = await listen(settings, () => engine, context.log);
      server?.close();
      server = next;
    }
    engine ??= new PceEngine(settings, environment);
    engine.configure(settings);
  }
  function stop() {
    server?.close();
    engine?.stop();
    server = engine = undefined;
  }
  const peerAt = (keys: Keys) => engine?.peers.get(String(keys[0]));
  function stepsFor(keys: Keys) {
    if (!engine) throw new Error('The PCE is not configured');
    return engine.makeBeforeBreak(String(keys[0]));
  }

  return {
    async apply(changes) {
      for (const { after } of changes.of(PCE)) {
        if (after) await configure(settingsOf(after));
        else stop();
      }
      engine?.apply(specChangesOf(changes));
    },
    state: {
      [SESSION]({ keys }) {
        const peer = peerAt(keys);
        return peer && reportSession(peer);
      },
      [REPORTED_LSP]({ keys, entry }) {
        const peer = peerAt(keys);
        return peer && reportLsps(peer, entry && Number(entry[0]));
      },
      [LSP_STATE]({ keys }) {
        const lsp = engine?.configuredLsp(String(keys[0]));
        return lsp && reportConfiguredLsp(lsp);
      },
      [REPORTED_GROUP]: () => engine && reportGroups(engine.groups),
    },
    operations: {
      '/yangway-pce:pce/lsp/associate': async (_, { keys }) => ({
        'association-id': await stepsFor(keys).associate(),
      }),
      async '/yangway-pce:pce/lsp/signal-trial'({ hop = [] }, { keys }) {
        const { lspId, status, problem } = await stepsFor(keys).signalTrial(hop);
        return { 'lsp-id': lspId, status, problem };
      },
      '/yangway-pce:pce/lsp/switch-over': (input, { keys }) =>
        stepsFor(keys).switchOver(input['lsp-id']),
      '/yangway-pce:pce/lsp/dissociate': (_, { keys }) => stepsFor(keys).dissociate(),
    },
    metrics: pceMetrics(() => engine, environment.counters),
    stop,
  };
}
