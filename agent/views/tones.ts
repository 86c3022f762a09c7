import type { Tone } from './format.js';

const STATES: Partial<Record<Tone, readonly string[]>> = {
  good: ['up', 'master', 'forwarding', 'in-sync', 'running', 'active'],
  warn: [
    'init',
    'initialize',
    'degraded',
    'pending',
    'unconfirmed',
    'connecting',
    'restarting',
    'overridden',
    'interrupted',
  ],
  bad: [
    'down',
    'not-forwarding',
    'refused',
    'unplaced',
    'failed',
    'fenced',
    'lower-layer-down',
    'not-present',
    'unavailable',
  ],
};

/** For the states of all the protocols, whose names do not clash. */
export const toneOf = (state: string): Tone =>
  (['good', 'warn', 'bad'] as const).find((tone) => STATES[tone]?.includes(state)) ?? 'idle';
