import { authenticationOf } from '../bfd/authentication/configured.js';
import type { Configuration } from '../index.js';
import { DEFAULT_ALERT_DISCRIMINATOR } from './alert.js';
import { type LimitsConfig, type Model, PATH_TRACE } from './model.js';
import type { Alert, PathTraceSpec, TraceLimits } from './spec.js';

export function alertOf(configuration: Configuration<Model>, discriminator?: number): Alert {
  const config = configuration.get(PATH_TRACE);
  return {
    discriminator: discriminator ?? config?.['alert-discriminator'] ?? DEFAULT_ALERT_DISCRIMINATOR,
    authentication: authenticationOf(config?.authentication, configuration),
  };
}

export function specOf(configuration: Configuration<Model>): PathTraceSpec | undefined {
  const onFailure = configuration.get(PATH_TRACE)?.['on-failure'];
  if (!onFailure) return undefined;
  const sessionTypes = [...(onFailure['session-type'] ?? [])];
  return { alert: alertOf(configuration), sessionTypes, limits: limitsOf(onFailure) };
}

export const limitsOf = (config: LimitsConfig): TraceLimits => ({
  attempts: config.attempts,
  timeout: config.timeout,
  maxTtl: config['max-ttl'],
  maxSilentHops: config['max-silent-hops'],
});
