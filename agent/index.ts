// The public API `yangway`.
export { type Agent, createAgent } from './create-agent.js';
export type { Limits } from './limits.js';
export type { AgentOptions } from './options.js';
