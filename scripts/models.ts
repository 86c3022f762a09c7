import { dirname, relative } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { generateTypes } from '../yang/codegen/generate-types.js';
import { loadSchema } from '../yang/files/load-schema.js';
import { packagePath } from '../yang/files/package-root.js';
import { SHIPPED_MODULES } from '../yang/files/shipped-modules.js';
import { shareDeclarations } from './share-declarations.js';

interface ModelSource {
  /** Only these are implemented, so that another adapter's augments do not change the types. */
  readonly modules: readonly string[];
  /** The subtrees, operations and notifications that the adapter deals with. */
  readonly paths: readonly string[];
}

/** By the adapter's folder. */
const MODELS: Readonly<Record<string, ModelSource>> = {
  arp: {
    modules: ['ietf-arp', 'yangway-arp'],
    paths: [
      '/ietf-arp:arp',
      '/yangway-arp:clear-dynamic-entries',
      '/yangway-arp:learning-threshold-reached',
    ],
  },
  bfd: {
    modules: [
      'ietf-bfd',
      'ietf-bfd-ip-mh',
      'ietf-bfd-ip-sh',
      'ietf-bfd-types',
      'ietf-key-chain',
      'ietf-routing',
      'yangway-bfd',
      'yangway-bfd-optimized-auth',
      'yangway-frr',
    ],
    paths: [
      '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd',
      '/ietf-key-chain:key-chains/key-chain',
      '/ietf-bfd-ip-sh:singlehop-notification',
      '/ietf-bfd-ip-mh:multihop-notification',
      '/yangway-frr:frr',
    ],
  },
  bgp: {
    modules: ['ietf-bfd-types', 'yangway-bgp', 'yangway-frr'],
    paths: ['/yangway-bgp:bgp', '/yangway-bgp:neighbor-state-changed', '/yangway-frr:frr'],
  },
  'bng/control-plane': {
    modules: ['yangway-bng', 'yangway-bng-control-plane'],
    paths: [
      '/yangway-bng-control-plane:control-plane',
      '/yangway-bng-control-plane:user-plane-status',
      '/yangway-bng-control-plane:unknown-user',
      '/yangway-bng-control-plane:port-changed',
      '/yangway-bng-control-plane:forget-user-plane',
      '/yangway-bng-control-plane:change-delayed',
      '/yangway-bng-control-plane:last-readings',
    ],
  },
  'bng/sign-on': {
    modules: [
      'yangway-bng',
      'yangway-bng-control-plane',
      'yangway-bng-sign-on',
      'yangway-bng-user-plane',
    ],
    paths: [
      '/yangway-bng-sign-on:sign-on',
      '/yangway-bng-sign-on:find-sessions',
      '/yangway-bng-sign-on:clear-sessions',
      '/yangway-bng-sign-on:session-up',
      '/yangway-bng-sign-on:session-down',
      '/yangway-bng-sign-on:sign-on-failed',
      '/yangway-bng-sign-on:notifications-suppressed',
      '/yangway-bng-sign-on:takeover',
      '/yangway-bng-sign-on:radius-server-status',
    ],
  },
  'bng/user-plane': {
    modules: ['yangway-bng', 'yangway-bng-user-plane'],
    paths: [
      '/yangway-bng-user-plane:user-plane',
      '/yangway-bng-user-plane:heartbeat',
      '/yangway-bng-user-plane:open-service-interface',
      '/yangway-bng-user-plane:close-service-interface',
      '/yangway-bng-user-plane:last-readings',
      '/yangway-bng-user-plane:control-plane-lost',
      '/yangway-bng-user-plane:unknown-user',
      '/yangway-bng-user-plane:port-changed',
    ],
  },
  lsp: {
    modules: [
      'ietf-bfd',
      'ietf-bfd-mpls',
      'ietf-bfd-types',
      'ietf-key-chain',
      'ietf-routing',
      'yangway-lsp',
    ],
    paths: [
      '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls',
      '/ietf-key-chain:key-chains/key-chain',
      '/ietf-bfd-mpls:mpls-notification',
      '/yangway-lsp:lsps',
      '/yangway-lsp:ping-result-changed',
      '/yangway-lsp:egress-session-removed',
    ],
  },
  interfaces: {
    modules: ['iana-if-type', 'ietf-interfaces', 'ietf-ip', 'yangway-interfaces'],
    paths: [
      '/ietf-interfaces:interfaces/interface',
      '/ietf-interfaces:interfaces/yangway-interfaces:displaced',
      '/ietf-interfaces:interfaces-state/interface',
    ],
  },
  'path-trace': {
    modules: ['ietf-bfd-types', 'ietf-key-chain', 'yangway-path-trace', 'yangway-sbfd'],
    paths: [
      '/yangway-path-trace:path-trace',
      '/ietf-key-chain:key-chains/key-chain',
      '/yangway-path-trace:trace-path',
      '/yangway-path-trace:failed-path-traced',
    ],
  },
  pce: {
    modules: ['yangway-pce'],
    paths: [
      '/yangway-pce:pce',
      '/yangway-pce:session-changed',
      '/yangway-pce:lsp-changed',
      '/yangway-pce:lsp-failed',
    ],
  },
  redundancy: {
    modules: ['ietf-bfd-types', 'yangway-redundancy'],
    paths: ['/yangway-redundancy:redundancy', '/yangway-redundancy:service-state-changed'],
  },
  routing: {
    modules: [
      'ietf-bfd-types',
      'ietf-ipv4-unicast-routing',
      'ietf-ipv6-unicast-routing',
      'ietf-routing',
      'yangway-multihoming',
      'yangway-rib',
      'yangway-routing',
    ],
    paths: [
      '/ietf-routing:routing/control-plane-protocols/control-plane-protocol',
      '/ietf-routing:routing/ribs/rib',
      '/yangway-multihoming:multihoming',
      '/yangway-multihoming:uplink-state-changed',
    ],
  },
  sbfd: {
    modules: ['ietf-bfd-types', 'ietf-key-chain', 'yangway-sbfd'],
    paths: [
      '/yangway-sbfd:sbfd',
      '/ietf-key-chain:key-chains/key-chain',
      '/yangway-sbfd:continuity-check',
      '/yangway-sbfd:initiator-state-changed',
    ],
  },
  slice: { modules: ['yangway-slice'], paths: ['/yangway-slice:slices'] },
  vrrp: {
    modules: ['ietf-bfd-types', 'ietf-interfaces', 'ietf-ip', 'ietf-vrrp', 'yangway-vrrp'],
    paths: [
      '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4',
      '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6',
      '/ietf-vrrp:vrrp',
      '/ietf-vrrp:vrrp-new-master-event',
      '/ietf-vrrp:vrrp-protocol-error-event',
      '/ietf-vrrp:vrrp-virtual-router-error-event',
    ],
  },
};

const COMMON = packagePath('adapters/system/model.generated.ts');

function typesOf({ modules, paths }: ModelSource): string {
  const features = Object.fromEntries(modules.map((name) => [name, SHIPPED_MODULES[name] ?? []]));
  return generateTypes(loadSchema({ modules, features }), { paths, only: 'model', keys: false });
}

/** The text that each generated file should have, by its path. */
export async function generatedFiles(): Promise<Map<string, string>> {
  const texts = Object.entries(MODELS).map(
    ([folder, source]) =>
      [packagePath('adapters', folder, 'model.generated.ts'), typesOf(source)] as const,
  );
  const { common, files } = shareDeclarations(new Map(texts), (path) =>
    relative(dirname(path), COMMON).replace(/ts$/, 'js'),
  );
  files.set(COMMON, common);
  for (const [filepath, text] of files) {
    files.set(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }));
  }
  return files;
}
