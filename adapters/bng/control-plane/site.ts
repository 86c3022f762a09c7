import type { UserPlaneConfig } from './model.js';

/** A user plane, as placement sees it. */
export interface Site {
  readonly config: UserPlaneConfig;
  readonly isUp: boolean;
  /** Undefined takes the user away. */
  setUser(id: string, row: string | undefined, isUrgent?: boolean): void;
  /** As it was last set, if the user plane may have the user in some form. */
  heldRowOf(id: string): string | undefined;
  /** It has acknowledged the user as it was last set. */
  serves(id: string): boolean;
}
