import type { Model } from './model.generated.js';

export type { Model };

export const REFLECTOR = '/yangway-sbfd:sbfd/reflector';
export const INITIATOR = '/yangway-sbfd:sbfd/initiator';
export const CONTINUITY_CHECK = '/yangway-sbfd:continuity-check';
export const STATE_CHANGED = '/yangway-sbfd:initiator-state-changed';

export type ReflectorConfig = Model['config'][typeof REFLECTOR];
export type InitiatorConfig = Model['config'][typeof INITIATOR];
export type TargetConfig = Pick<
  InitiatorConfig,
  'dest-addr' | 'source-addr' | 'interface' | 'label'
>;
