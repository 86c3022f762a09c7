import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { SHIPPED_MODULES } from '../../yang/files/shipped-modules.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { AgentOptions } from '../options.js';

/** The shipped modules and the user's. */
export function loadAgentSchema(options: AgentOptions): Schema {
  const { yang: files, searchPath, anchoredPatterns, distinctStartup } = options;
  const netconf = [
    ...(SHIPPED_MODULES['ietf-netconf'] ?? []),
    ...(distinctStartup ? ['startup'] : []),
  ];
  const features = { ...options.features, 'ietf-netconf': netconf };
  return loadWithShipped({ files, searchPath, anchoredPatterns, features });
}
