import { DEVICE_NEEDS, Device } from '../../rig/device.js';
import { ETCD, startEtcd } from '../../rig/etcd.js';
import type { Rig } from '../../rig/rig.js';
import type { TestAgent } from '../../support/agent.js';
import { projectText } from '../../support/manual.js';

export const ENGINE_METRICS_NEEDS = [...DEVICE_NEEDS, ETCD];

/** Names, types and labels in Prometheus's text format. Node's own labels vary with its version. */
export function metricFacts(scrape: string): string[] {
  const types = scrape.matchAll(/^# TYPE (\w+) (\w+)/gm);
  const samples = [...scrape.matchAll(/^(yangway_\w+)\{(.*)\}/gm)];
  return [
    ...Array.from(types, ([, name, type]) => `${name} is a ${type}`),
    ...samples.flatMap(([, name, labels]) =>
      Array.from(labels!.matchAll(/(\w+)="/g), ([, label]) => `${name} has the label ${label}`),
    ),
  ];
}

export async function agentMetricFacts(agent: TestAgent): Promise<string[]> {
  const client = agent.restconf();
  // Requests are counted only once there is one.
  await client.get('/restconf');
  return metricFacts((await client.get('/metrics')).text);
}

/** Some labels appear only with a slice, a discarded BFD packet, or a PCEP message. */
const CONFIGURATION = {
  ...JSON.parse(projectText('examples/slice.json')),
  'ietf-routing:routing': {
    'control-plane-protocols': {
      'control-plane-protocol': [
        {
          type: 'ietf-bfd-types:bfdv1',
          name: 'main',
          'ietf-bfd:bfd': {
            'ietf-bfd-ip-sh:ip-sh': {
              sessions: { session: [{ interface: 'core0', 'dest-addr': '192.0.2.2' }] },
            },
          },
        },
      ],
    },
  },
  'ietf-interfaces:interfaces': {
    interface: [{ name: 'core0', type: 'iana-if-type:ethernetCsmacd' }],
  },
  'yangway-pce:pce': { address: '192.0.2.1', peer: [{ address: '192.0.2.2' }] },
};
const TRAFFIC = 'echo > /dev/udp/192.0.2.1/3784; head -c 1 < /dev/tcp/192.0.2.1/4189 > /dev/null';

/** Starts an agent with every adapter and a shared store, and returns what scrapes it. */
export async function startEngineMetrics(rig: Rig, cli?: string) {
  const [here, peer] = await Promise.all([rig.namespace(), rig.namespace()]);
  await rig.connect(
    { in: here, name: 'core0', addresses: ['192.0.2.1/24'] },
    { in: peer, name: 'core0', addresses: ['192.0.2.2/24'] },
  );
  for (const name of ['port1', 'port2']) await rig.connect({ in: here, name }, { in: peer, name });
  const etcd = await startEtcd(rig, { members: [{ in: here, address: '127.0.0.1' }] });
  const args = ['--store', etcd.url, '--limit', 'lease-seconds=60'];
  const device = await Device.start(rig, here, 'auto', { cli, args });
  await device.merge(CONFIGURATION);
  await peer.run(['bash', '-c', TRAFFIC]);
  // curl resolves the dots.
  return async () => metricFacts((await device.curl('GET', '../metrics')).text);
}
