import type { Log } from '../../datastore/log.js';
import type { FeatureSelection } from '../../yang/compiler/features.js';
import { loadWithMounts } from '../../yang/files/load-mounts.js';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { listModules } from '../../yang/files/module-listing.js';
import { SHIPPED_MODULES } from '../../yang/files/shipped-modules.js';
import { summaryOf } from '../../yang/lenient/summary.js';
import type { Relaxation } from '../../yang/syntax/relaxation.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { AgentOptions } from '../options.js';

/** The shipped modules and the user's. `log` is told of those that are left out. */
export function loadAgentSchema(options: AgentOptions, log?: Log): Schema {
  const { yang = [], anchoredPatterns, lenient } = options;
  const features = agentFeatures(options);
  const { files, superseded, searchPath, omissions } = listModules(yang, options);
  const onOmission = (reason: string) => log?.warn({ reason }, 'modules are left out');
  omissions.forEach(onOmission);
  if (superseded.length > 0) {
    onOmission(`Only the newest revision of a module is served, and not ${superseded.join(', ')}.`);
  }
  const schema = loadWithMounts(loadWithShipped, {
    files,
    searchPath,
    anchoredPatterns,
    lenient,
    features,
    onOmission,
    extData: options.extData,
  });
  logRelaxations(schema.relaxations ?? [], log);
  return schema;
}

/** A vendor's folder may have hundreds, so only a module that is left out is worth a warning of its own. */
export function logRelaxations(relaxations: readonly Relaxation[], log?: Log): void {
  if (!log || relaxations.length === 0) return;
  for (const { kind, message: reason, position } of relaxations) {
    const at = position && `${position.file}:${position.line}`;
    if (kind === 'module') log.warn({ reason, at }, 'modules are left out');
    else log.debug({ reason, at }, 'a fault of a module is borne');
  }
  const details = '--log-level debug lists them.';
  log.warn({ relaxed: summaryOf(relaxations), details }, 'the modules are read leniently');
}

/** NETCONF's features say what the agent does, so they are not the user's to choose. */
export function agentFeatures({
  features,
  distinctStartup,
  urlDir,
}: AgentOptions): FeatureSelection {
  const netconf = [
    ...(SHIPPED_MODULES['ietf-netconf'] ?? []),
    ...(urlDir === undefined ? [] : ['url']),
  ];
  return { ...features, 'ietf-netconf': distinctStartup ? [...netconf, 'startup'] : netconf };
}
