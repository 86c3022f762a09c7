import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { delegateTo } from '../runtime/delegation/delegate-to.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { owesKernel } from '../system/linux/managed/owes-kernel.js';
import { checkSlices } from './check.js';
import { planIn } from './installation.js';
import { sliceMetrics } from './metrics.js';
import { BOOKING, type Model, SLICE, SLICES } from './model.js';
import { bookingOf, expand, localDevice } from './translate.js';

/** The part of draft-bryant-rtgwg-enhanced-vpn-01 that Linux can honour. See delegate.ts too. */
export const sliceAdapter = defineAdapter<Model>({
  name: 'slice',
  config: [SLICES],
  after: ['interfaces'],
  start,
});

async function start(context: AdapterContext<Model>): Promise<Handlers<Model>> {
  requireLinux('CAP_NET_ADMIN');
  const { memo } = context;
  const worker = await delegateTo(() => import('./delegate.js'), context, {
    adapter: 'slice',
    paths: [SLICES],
    hasWork: (configuration) => expand(configuration.get(SLICES)) !== undefined,
    owes: () => planIn(memo) !== undefined || owesKernel(memo),
  });

  return {
    check: (changes) => checkSlices(changes, planIn(memo)),
    async apply(changes) {
      // What was stored while this adapter was off has never been checked.
      if (changes.initial) checkSlices(changes, planIn(memo));
      await worker.apply(changes);
      for (const path of [SLICE, BOOKING] as const) context.stateChanged(path);
    },
    state: {
      [SLICE]: worker.state(SLICE),
      [BOOKING]() {
        const config = context.configuration.get(SLICES);
        const device = config && localDevice(config);
        return device && bookingOf(config, device);
      },
    },
    metrics: worker.metrics(sliceMetrics(() => [])),
    stop: () => worker.stop(),
  };
}
