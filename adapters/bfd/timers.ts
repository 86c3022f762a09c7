import type { Timers } from './spec.js';

/** The grouping `base-cfg-parms` of RFC 9314, which BFD's clients use too. */
type BaseParameters = { readonly 'local-multiplier': number } & (
  | { readonly 'min-interval': number }
  | {
      readonly 'min-interval'?: undefined;
      readonly 'desired-min-tx-interval': number;
      readonly 'required-min-rx-interval': number;
    }
);

export const timersOf = (config: BaseParameters): Timers => ({
  multiplier: config['local-multiplier'],
  desiredMinTx: config['min-interval'] ?? config['desired-min-tx-interval'],
  requiredMinRx: config['min-interval'] ?? config['required-min-rx-interval'],
});
