import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { delegateTo } from '../runtime/delegation/delegate-to.js';
import { checkPce } from './check.js';
import { Counters } from './counters.js';
import { Intent } from './intent.js';
import { pceMetrics } from './metrics.js';
import {
  ASSOCIATION,
  LINK,
  LSP,
  LSP_STATE,
  type Model,
  NODE,
  PCE,
  PEER,
  REPORTED_GROUP,
  REPORTED_LSP,
  SESSION,
} from './model.js';
import { pairChangesOf } from './translate.js';

const CONFIG = [PCE, PEER, NODE, LINK, LSP, ASSOCIATION] as const;
const STATE = [SESSION, REPORTED_LSP, LSP_STATE, REPORTED_GROUP] as const;
const STEPS = ['associate', 'signal-trial', 'switch-over', 'dissociate'] as const;

/** A stateful PCE (RFC 8231). All but the check of a commit is in delegate.ts. */
export const pceAdapter = defineAdapter<Model>({ name: 'pce', config: CONFIG, start });

async function start(context: AdapterContext<Model>): Promise<Handlers<Model>> {
  const worker = await delegateTo(() => import('./delegate.js'), context, {
    adapter: 'pce',
    paths: CONFIG,
    hasWork: (configuration) => configuration.get(PCE) !== undefined,
  });
  const intent = new Intent();
  const actions = STEPS.map((step) => `${LSP}/${step}` as const);

  return {
    check: (changes) => checkPce(changes, (name) => intent.pairOf(name)?.id),
    apply(changes) {
      intent.applyPairs(pairChangesOf(changes));
      return worker.apply(changes);
    },
    state: Object.fromEntries(STATE.map((path) => [path, worker.state(path)])),
    operations: Object.fromEntries(actions.map((path) => [path, worker.operation(path)])),
    metrics: worker.metrics(pceMetrics(() => undefined, new Counters())),
    stop: () => worker.stop(),
  };
}
