import type { Invitation } from './messages.js';

/** For `shared`: how the sign-on adapter reaches a user plane that runs in the same agent. */
export const localUserPlane = (): { invite?: (invitation: Invitation) => Promise<void> } => ({});
