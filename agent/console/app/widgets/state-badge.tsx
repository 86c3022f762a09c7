import { formatNumber, type Tone } from '../../../views/format.js';
import { NO_STATE } from '../../../views/tally.js';
import { toneOf } from '../../../views/tones.js';

export const toneOfState = (state: string): Tone => (state === NO_STATE ? 'warn' : toneOf(state));

export const stateText = (state: string, count?: number) =>
  (count === undefined ? '' : `${formatNumber(count)} `) +
  (state === NO_STATE ? 'not in effect' : state);

export const StateBadge = ({ state }: { state: string }) => (
  <span class={`badge ${toneOfState(state)}`}>{stateText(state)}</span>
);
