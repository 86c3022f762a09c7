// Whichever step of a commit is the last, undoing it leaves an engine with the items that it had.
import { describe, expect, it } from 'vitest';
import { bfdAdapter } from '../../../adapters/bfd/adapter.js';
import { itemChanges as bfdItems } from '../../../adapters/bfd/translate.js';
import { HostedAdapter } from '../../../adapters/runtime/host/hosted-adapter.js';
import { lspAdapter } from '../../../adapters/lsp/adapter.js';
import { itemChanges as lspItems } from '../../../adapters/lsp/translate.js';
import { sbfdAdapter } from '../../../adapters/sbfd/adapter.js';
import { itemChanges as sbfdItems } from '../../../adapters/sbfd/translate.js';
import { loadAgentSchema } from '../../../agent/lifecycle/agent-schema.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import { bfdConfig } from '../../rig/bfd.js';
import { mplsConfig } from '../../rig/lsp.js';
import { NO_LOG } from '../../support/datastores.js';

const schema = loadAgentSchema({});
const authentication = { 'key-chain': 'used' };
const chain = (name: string, keystring: string) => ({
  name,
  key: [{ 'key-id': '1', 'crypto-algorithm': 'md5', 'key-string': { keystring } }],
});
const KEY_CHAINS = [
  [chain('used', 'old')],
  [chain('used', 'old'), chain('spare', 'old')],
  [chain('used', 'new')],
];

const FEC = '198.51.100.0/24';
const lsps = (label: number) => ({
  'yangway-lsp:lsps': {
    ingress: [{ fec: FEC, 'next-hop': '192.0.2.2', 'source-addr': '192.0.2.1', label: [label] }],
    egress: [{ fec: FEC, label }],
  },
});
const group = (more = {}) =>
  mplsConfig({
    groups: [{ 'mpls-fec': FEC, authentication, ...more }],
    egress: { enabled: true, authentication },
  });
const session = (more = {}) => ({ interface: 'eth0', 'dest-addr': '192.0.2.2', ...more });
const sbfd = (more = {}) => ({
  'yangway-sbfd:sbfd': {
    initiator: [
      { name: 'a', 'dest-addr': '192.0.2.2', 'remote-discriminator': 1, authentication, ...more },
    ],
    reflector: { discriminator: [{ value: 1, authentication }] },
  },
});

/** Starts an adapter's translation alone, on a stored configuration. */
async function hostedWith(adapter, itemChanges, root) {
  const items = new Map<string, unknown>();
  const unusable: string[] = [];
  function apply(changes) {
    for (const [key, item] of itemChanges(changes, (_, reason) => unusable.push(reason))) {
      if (item) items.set(key, item);
      else items.delete(key);
    }
  }
  const services = {
    ...{ schema, limits: { 'adapter-seconds': 60 }, logOf: () => NO_LOG },
    ...{ metrics: { register: () => () => {} }, memoOf: () => ({}) },
  };
  const hosted = new HostedAdapter({ ...adapter, start: () => ({ apply }) }, services as never);
  await hosted.start((create) => create());
  await hosted.applyStored(root);
  const stepsTo = (after) => {
    const { removals, updates } = hosted.plan(root, after) ?? {};
    return [removals, updates].filter((step) => step !== undefined);
  };
  return { items, unusable, stepsTo };
}

it('runs no session of an LSP with stored intervals that a commit would refuse', async () => {
  const tooFast = { 'min-interval': 50 };
  const stored = mplsConfig({
    groups: [{ 'mpls-fec': FEC, ...tooFast }],
    egress: { enabled: true, ...tooFast },
  });
  const root = branchFromObject(schema, schema.root, { ...lsps(16), ...stored });
  const { items, unusable } = await hostedWith(lspAdapter, lspItems, root);
  expect([...items]).toEqual([['egress', expect.objectContaining({ bfd: undefined })]]);
  expect(unusable).toEqual(Array(2).fill(expect.stringContaining('microseconds')));
});

describe.each([
  {
    adapter: lspAdapter,
    itemChanges: lspItems,
    parts: [
      ...[{}, lsps(16), group()],
      { ...lsps(16), ...group() },
      { ...lsps(17), ...group({ 'local-multiplier': 5 }) },
    ],
  },
  {
    adapter: bfdAdapter,
    itemChanges: bfdItems,
    parts: [
      {},
      bfdConfig({ sessions: [session({ authentication })] }),
      bfdConfig({ sessions: [session({ authentication })] }, 'other'),
      bfdConfig({ sessions: [session()], interfaces: [{ interface: 'eth0', authentication }] }),
      bfdConfig({ sessions: [session({ 'local-multiplier': 5 })] }),
    ],
  },
  { adapter: sbfdAdapter, itemChanges: sbfdItems, parts: [{}, sbfd(), sbfd({ ttl: 5 })] },
])('the items of $adapter.name', ({ adapter, itemChanges, parts }) => {
  const roots = parts.flatMap((part) =>
    KEY_CHAINS.map((chains) =>
      branchFromObject(schema, schema.root, {
        ...part,
        'ietf-key-chain:key-chains': { 'key-chain': chains },
      }),
    ),
  );
  const commits = roots.flatMap((before) => roots.map((after) => [before, after] as const));

  const startedWith = (root) => hostedWith(adapter, itemChanges, root);

  it('are, after a commit, those that a start would give', async () => {
    for (const [before, after] of commits) {
      const { items, unusable, stepsTo } = await startedWith(before);
      for (const step of stepsTo(after)) await step.apply();
      expect(unusable).toEqual([]);
      expect(items).toEqual((await startedWith(after)).items);
    }
  });

  it.each([1, 2])('are as before when a commit is undone after %i of its steps', async (count) => {
    for (const [before, after] of commits) {
      const { items, stepsTo } = await startedWith(before);
      const had = new Map(items);
      const steps = stepsTo(after).slice(0, count);
      for (const step of steps) await step.apply();
      for (const step of steps.reverse()) await step.undo();
      expect(items).toEqual(had);
    }
  });
});
