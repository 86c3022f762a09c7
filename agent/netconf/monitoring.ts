// RFC 6022 2.1.
import type { Rights } from '../../datastore/access/rights.js';
import type { PartialLock } from '../../datastore/commit/partial-locks.js';
import type { Lock } from '../../datastore/commit/locks.js';
import type { Session } from '../../datastore/session.js';
import { formatPath } from '../../yang/data/path.js';
import type { Datastores } from '../../datastore/datastores.js';
import { dateAndTime } from '../../datastore/events/notification.js';
import type { Metric } from '../../datastore/metrics/metrics.js';
import type { WritableDatastore } from '../../datastore/names.js';
import { allModulesOf } from '../../yang/schema/mounts.js';
import type { ModuleText, Schema } from '../../yang/schema/schema.js';
import type { AgentServices } from '../serving/services.js';
import type { Peers } from './open-session.js';
import { asCounter32 } from './statistics.js';

const MODULE = 'ietf-netconf-monitoring';
export const MONITORING_NAMESPACE = `urn:ietf:params:xml:ns:yang:${MODULE}`;
export const YANG_FORMAT = `${MODULE}:yang`;

/** Every module and submodule, once. A submodule has its module's namespace. */
export function schemaTextsOf(schema: Schema): (ModuleText & { namespace: string })[] {
  const texts = allModulesOf(schema).flatMap((module) =>
    [module, ...module.submodules].map(({ name, revision, text }) => {
      return { name, revision, text, namespace: module.namespace };
    }),
  );
  return [...new Map(texts.map((text) => [`${text.name}@${text.revision}`, text])).values()];
}

/** Returns what takes the state away again. */
export function registerMonitoring(services: AgentServices, sessions: Peers): () => void {
  const { state, schema, datastores, access } = services;
  const sources = {
    capabilities: () => ({ capability: sessions.capabilities }),
    datastores: ({ session }: { session: Session }) => ({
      datastore: describeDatastores(
        datastores,
        access.rightsOf(session, datastores.snapshot('running')),
      ),
    }),
    schemas: () => ({ schema: describeSchemas(schema) }),
    sessions: () => ({ session: describeSessions(sessions) }),
    statistics: () => ({
      'netconf-start-time': dateAndTime(sessions.startTime),
      ...asCounter32(sessions.statistics),
    }),
  };
  const removals = Object.entries(sources).map(([name, source]) =>
    state.registerObject(`/${MODULE}:netconf-state/${name}`, source),
  );
  removals.push(
    datastores.onLockChange(() => state.changed(`/${MODULE}:netconf-state/datastores`)),
  );
  removals.push(services.metrics.register(metricsOf(sessions)));
  return () => removals.forEach((remove) => remove());
}

function metricsOf(sessions: Peers): Record<string, Metric> {
  const counter = (help: string, collect: Metric['collect']): Metric => {
    return { help, type: 'counter', reveals: [`/${MODULE}:netconf-state/statistics`], collect };
  };
  const { statistics } = sessions;
  return {
    netconf_sessions: {
      help: 'Open NETCONF sessions.',
      type: 'gauge',
      reveals: [`/${MODULE}:netconf-state/sessions`],
      collect: () => sessions.all.length,
    },
    netconf_rpcs_total: counter(
      'NETCONF requests, well formed or not.',
      () => statistics['in-rpcs'] + statistics['in-bad-rpcs'],
    ),
    netconf_rpc_errors_total: counter(
      'NETCONF replies with an rpc-error.',
      () => statistics['out-rpc-errors'],
    ),
  };
}

function describeDatastores(datastores: Datastores, rights: Rights) {
  const names: WritableDatastore[] = ['running', 'candidate'];
  if (datastores.distinctStartup) names.push('startup');
  return names.map((name) => {
    const lock = datastores.lockOf(name);
    if (lock) return { name, locks: { 'global-lock': describeLock(lock) } };
    const partial = name === 'running' ? datastores.partialLocks : [];
    if (partial.length === 0) return { name };
    return {
      name,
      locks: { 'partial-lock': partial.map((each) => describePartialLock(each, rights)) },
    };
  });
}

const describeLock = ({ session, time }: Lock) => ({
  'locked-by-session': session.id,
  'locked-time': dateAndTime(time),
});

/** A path has keys in it, and an expression any value, which not everyone may read. */
function describePartialLock(lock: PartialLock, rights: Rights) {
  const readable = [...lock.scope].filter(({ path }) => rights.mayRead(path));
  return {
    'lock-id': lock.id,
    ...describeLock(lock),
    select: readable.length === lock.scope.size ? lock.selects : undefined,
    'locked-node': readable.map(({ path }) => formatPath(path)),
  };
}

function describeSchemas(schema: Schema) {
  return schemaTextsOf(schema).map(({ name, revision = '', namespace }) => ({
    identifier: name,
    version: revision,
    format: YANG_FORMAT,
    namespace,
    location: ['NETCONF'],
  }));
}

function describeSessions(sessions: Peers) {
  return sessions.all.map(({ identity, link, loginTime, counters }) => ({
    'session-id': identity.id,
    transport: `${MODULE}:${link.transport}`,
    username: identity.user,
    'source-host': identity.sourceHost,
    'login-time': dateAndTime(loginTime),
    ...asCounter32(counters),
  }));
}
