import { BASE_1_0, BASE_1_1 } from '../../client/framing.js';
import { contentIdOf } from '../../datastore/read/yang-library.js';
import type { Module, Schema } from '../../yang/schema/schema.js';

/** RFC 6241 8: each feature of ietf-netconf is also a capability. Version 1.1 includes 1.0. */
const VERSIONS_BY_FEATURE = {
  'writable-running': ['1.0'],
  candidate: ['1.0'],
  'confirmed-commit': ['1.0', '1.1'],
  'rollback-on-error': ['1.0'],
  validate: ['1.0', '1.1'],
  startup: ['1.0'],
  url: ['1.0?scheme=file'],
  xpath: ['1.0'],
};

const known = new WeakMap<Schema, readonly string[]>();

/** What the server's hello lists. Simulated devices share it with their schema. */
export function capabilitiesOf(schema: Schema): readonly string[] {
  const capabilities = known.get(schema) ?? listCapabilities(schema);
  known.set(schema, capabilities);
  return capabilities;
}

function listCapabilities(schema: Schema): string[] {
  const features = schema.moduleNamed('ietf-netconf')?.features;
  const library = `revision=${schema.moduleNamed('ietf-yang-library')?.revision}`;
  const contentId = contentIdOf(schema);
  const ifServed = (container: string, capability: string) =>
    schema.root.dataChild('ietf-yang-library', container) ? [capability] : [];
  const offers = (rpc: string) =>
    schema.root.operations.some(({ module, name }) => `${module.name}:${name}` === rpc);
  const protocol = [
    ...Object.entries(VERSIONS_BY_FEATURE).flatMap(([feature, versions]) =>
      features?.get(feature) ? versions.map((version) => `${feature}:${version}`) : [],
    ),
    'with-defaults:1.0?basic-mode=explicit&also-supported=report-all,report-all-tagged,trim',
    'with-operational-defaults:1.0',
    ...(offers('ietf-netconf-private-candidate:update') ? ['private-candidate:1.0'] : []),
    ...(offers('ietf-netconf-partial-lock:partial-lock') ? ['partial-lock:1.0'] : []),
    ...(offers('notifications:create-subscription') ? ['notification:1.0', 'interleave:1.0'] : []),
    ...ifServed('modules-state', `yang-library:1.0?${library}&module-set-id=${contentId}`),
    ...ifServed('yang-library', `yang-library:1.1?${library}&content-id=${contentId}`),
  ];
  return [
    BASE_1_0,
    BASE_1_1,
    ...protocol.map((name) => `urn:ietf:params:netconf:capability:${name}`),
    // RFC 7950 5.6.4: YANG 1.1 modules are announced by the library alone.
    ...schema.modules.filter(({ yangVersion }) => yangVersion === '1').map(moduleCapability),
  ];
}

/** RFC 6020 5.6.4. */
function moduleCapability({ namespace, name, revision, features, deviatedBy }: Module): string {
  const parameters = Object.entries({
    module: name,
    revision,
    features: [...features.keys()].filter((feature) => features.get(feature)).join(),
    deviations: deviatedBy.map((module) => module.name).join(),
  });
  const given = parameters.flatMap(([key, value]) => (value ? `${key}=${value}` : []));
  return `${namespace}?${given.join('&')}`;
}
