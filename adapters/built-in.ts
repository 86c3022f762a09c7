import type { Adapter } from './index.js';

/** Each is loaded only when it is chosen. */
export const BUILT_IN_ADAPTERS: Readonly<Record<string, () => Promise<Adapter>>> = {};
