import { loadSchema } from '../yang/files/load-schema.js';
import { SHIPPED_MODULES } from '../yang/files/shipped-modules.js';
import type { Schema } from '../yang/schema/schema.js';
import type { AgentOptions } from './options.js';

/** The shipped modules and the user's. */
export function loadAgentSchema(options: AgentOptions): Schema {
  const { yang: files, searchPath, anchoredPatterns, distinctStartup } = options;
  const netconf = [
    ...(SHIPPED_MODULES['ietf-netconf'] ?? []),
    ...(distinctStartup ? ['startup'] : []),
  ];
  const features = { ...SHIPPED_MODULES, ...options.features, 'ietf-netconf': netconf };
  const modules = Object.keys(SHIPPED_MODULES);
  return loadSchema({ files, searchPath, anchoredPatterns, modules, features });
}
