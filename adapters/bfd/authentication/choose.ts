import type { Clock } from '../../runtime/engine/clock.js';
import type { Session } from '../session/session.js';
import type { AuthenticationSpec } from '../spec.js';
import { type Authentication, NO_AUTHENTICATION } from './authentication.js';
import { KeyAuthentication } from './keyed.js';
import { OptimizedAuthentication } from './optimized.js';

/** What a session is to use from now on. Its sequence numbers go on, as the peer expects. */
export function chooseAuthentication(
  clock: Clock,
  session: Pick<Session, 'state'>,
  old: Authentication,
  spec: AuthenticationSpec | undefined,
): Authentication {
  if (!spec) return NO_AUTHENTICATION;
  const isKeyed = old instanceof KeyAuthentication;
  const isOptimized = old instanceof OptimizedAuthentication;
  const numbers = isKeyed || isOptimized ? old.numbers : undefined;
  const { optimized } = spec;
  if (!optimized) {
    return isKeyed ? Object.assign(old, { spec }) : new KeyAuthentication(clock, spec, numbers);
  }
  if (isOptimized) return Object.assign(old, { spec });
  return new OptimizedAuthentication(clock, { ...spec, optimized }, session, numbers);
}
