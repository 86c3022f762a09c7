import { Device, errorOf } from '../rig/device.js';
import type { Namespace } from '../rig/namespace.js';
import {
  exampleFor,
  PACKET_SIZE,
  SLICE_NEEDS,
  SLICES,
  slices,
  sliceState,
  startFlow,
} from '../rig/slice.js';
import { waitFor } from '../rig/wait.js';
import type { LabScript } from './lab.js';

/** With the tunnel's headers and the outer Ethernet header. */
const FRAME_SIZE = PACKET_SIZE + 64;
/** At most 1.9 Mbit/s of the 2 that are guaranteed. */
const STEADY = { packets: 4, pause: 0.018, bursts: 3000 };
/** At most 6.8 Mbit/s. A burst is larger than a queue, so it overflows however slow the machine. */
const FLOOD = { packets: 200, pause: 0.25, bursts: 80 };
/** Several times what the hard slice's queue could hide. */
const ENOUGH_PACKETS = 600;

const telemetry = (bandwidth: number) => ({
  name: 'telemetry',
  vni: 300,
  isolation: 'hard',
  'guaranteed-bandwidth': bandwidth,
  endpoint: ['west', 'east'].map((device, n) => ({
    device,
    ip: `10.3.0.${n + 1}`,
    'prefix-length': 24,
  })),
});

export const lab: LabScript = {
  summary: 'Slices on two devices: a hard one loses nothing while its neighbours flood and change.',
  needs: SLICE_NEEDS,

  async run(lab) {
    const { rig } = lab;
    lab.step('Join two devices by an underlay, plug in three hosts, and start yangway on both');
    const node = () => rig.namespace();
    const [west, east, caller, station, viewer] = await Promise.all([
      node(),
      node(),
      node(),
      node(),
      node(),
    ]);
    const plug = (device: Namespace, name: string, host: Namespace, address: string) =>
      rig.connect({ in: device, name }, { in: host, name: 'eth0', addresses: [address] });
    const [near, far] = await Promise.all([
      Device.start(rig, west, 'slice'),
      Device.start(rig, east, 'slice'),
      rig.connect(
        { in: west, name: 'core0', addresses: ['192.0.2.1/24'] },
        { in: east, name: 'core0', addresses: ['192.0.2.2/24'] },
      ),
      plug(west, 'port1', caller, '203.0.113.1/24'),
      plug(east, 'port1', station, '203.0.113.2/24'),
      plug(west, 'port2', viewer, '198.51.100.1/24'),
    ]);
    const counters = async (name: string) => (await sliceState(near, name)).statistics ?? {};
    const sentBy = async (name: string) => Number((await counters(name))['out-packets']);

    lab.step('curl gives both the same service (examples/slice.json), and each expands its part');
    await Promise.all([near.merge(exampleFor('west')), far.merge(exampleFor('east'))]);
    for (const command of ['ip -brief link show type vxlan', 'tc class show dev core0']) {
      lab.show(`$ ${command}\n${await west.run(command.split(' '))}`);
    }
    await lab.eventually('the hard slice joins its hosts', () => caller.reaches('203.0.113.2'));
    await lab.eventually('so does the soft one', () => viewer.reaches('198.51.100.2'));
    await viewer.ip('route add 203.0.113.0/24 dev eth0', 'route add 192.0.2.0/24 dev eth0');
    lab.check(
      'a host reaches neither the other slice nor the device that it is plugged into',
      await Promise.all([viewer.reaches('203.0.113.1'), viewer.reaches('192.0.2.1')]),
      [false, false],
    );

    lab.step('Ask for a third slice, of 2 Mbit/s');
    const refusal = errorOf(await near.tryMerge(slices({ slice: [telemetry(2000)] })));
    lab.show(refusal['error-message'] ?? '');
    lab.check('it is refused', refusal['error-message']?.includes('overbooked by 256 kbit/s'));

    lab.step('Flood the soft slice and the underlay itself, and send steadily in the hard slice');
    const floods = await Promise.all([
      startFlow(viewer, east, '198.51.100.2', FLOOD),
      startFlow(west, east, '192.0.2.2', FLOOD),
    ]);
    const steady = await startFlow(caller, station, '203.0.113.2', STEADY);
    const startedAt = performance.now();

    lab.step('Meanwhile add a smaller third slice, change the soft one, and remove the third');
    await near.merge(slices({ slice: [telemetry(500)] }));
    await near.merge(slices({ slice: [{ name: 'broadband', 'guaranteed-bandwidth': 1500 }] }));
    await near.delete(`${SLICES}/slice=telemetry`);
    await waitFor('the steady flow', async () => (await sentBy('emergency')) > ENOUGH_PACKETS, {
      intervalMs: 500,
      timeoutMs: 90_000,
    });

    lab.step('Stop the traffic, and count');
    const sent = await steady.stop();
    const seconds = (performance.now() - startedAt) / 1000;
    const [flooded] = await Promise.all([floods[0].stop(), floods[1].stop()]);
    await waitFor('the queues to drain', async () => {
      const both = await Promise.all(['emergency', 'broadband'].map(counters));
      return both.every((each) => each['queued-octets'] === 0);
    });
    const [hard, soft] = await Promise.all([counters('emergency'), counters('broadband')]);
    const [arrived, survived] = await Promise.all([
      steady.count(),
      floods[0].count(),
      floods[1].count(),
    ]);
    const mbits = ((arrived * FRAME_SIZE * 8) / seconds / 1e6).toFixed(2);
    lab.show(`emergency: ${arrived} of ${sent} arrived, at ${mbits} Mbit/s`);
    lab.show(JSON.stringify(hard));
    lab.show(`broadband: ${survived} of ${flooded} arrived\n${JSON.stringify(soft)}`);
    lab.check('every packet of the hard slice arrived', arrived, sent);
    lab.check('its class counted them', Number(hard['out-octets']) >= sent * FRAME_SIZE);
    lab.check('and dropped none', hard['out-discards'], 0);
    const received = (await sliceState(far, 'emergency')).statistics?.['in-packets'];
    lab.check('the far end counted them too', Number(received) >= sent);
    lab.check('the soft slice borrowed', Number(soft['borrowed-packets']) > 0);
    lab.check('and lost the excess', survived < flooded && Number(soft['out-discards']) > 0);

    lab.step('Flood the hard slice on an idle underlay');
    const excess = await startFlow(caller, station, '203.0.113.2', { ...FLOOD, packets: 400 });
    await excess.stop();
    const capped = await counters('emergency');
    lab.check('it loses the excess', Number(capped['out-discards']) > 0);
    lab.check('and borrows nothing', capped['borrowed-packets'], 0);

    lab.step('curl deletes the service');
    await near.delete(SLICES);
    lab.check('no tunnel is left', await west.ip('link show type vxlan'), '');
    lab.check('nor any qdisc', /htb|ingress/.test(await west.run(['tc', 'qdisc', 'show'])), false);
  },
};
