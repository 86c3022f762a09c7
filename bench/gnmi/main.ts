import { Command } from 'commander';
import { bfdConfig, bfdSessions, bfdStates } from '../../test/rig/bfd.js';
import { Device, DEVICE_NEEDS, interfacesConfig } from '../../test/rig/device.js';
import { forwardPort } from '../../test/rig/forward-port.js';
import { Rig } from '../../test/rig/rig.js';
import { waitFor } from '../../test/rig/wait.js';
import { startAgent } from '../../test/support/agent.js';
import { unmet } from '../../test/support/needs.js';
import { type End, INTERVAL_MS, LINK, twoEnds } from '../bfd/network.js';
import { allLines, LINES_MODULE, Picker } from '../netconf/workload.js';
import { expectThat, median, medianOf, timed } from '../timing.js';
import { GnmiClient, pathOf } from './client.js';

const options = new Command('npm run bench -- gnmi')
  .description('Measures a Set, a stream of leaves, and how soon a subscriber hears of a BFD Down.')
  .option('--entries <count>', 'in the list', '100000')
  .option('--sessions <counts>', 'of BFD, separated by commas', '1,100')
  .parse()
  .opts<Record<'entries' | 'sessions', string>>();

const GNMI = ['--gnmi-port', '0'];
const LEAVES_PER_LINE = 8;
const DOWNS = 15;

async function measureData(size: number): Promise<void> {
  const agent = await startAgent({ yang: [LINES_MODULE], args: GNMI });
  const [netconf, gnmi] = [await agent.netconf(), new GnmiClient(agent)];
  try {
    await netconf.editConfig(allLines(size));
    const picker = new Picker(size);
    const setRate = () => {
      const { number, rate } = picker.next();
      const path = pathOf('access', ['line', { number: String(number) }], 'rate');
      return gnmi.set({ update: [{ path, val: { uint_val: rate } }] });
    };
    const [edits, sets] = [[], []] as [number[], number[]];
    for (let round = 0; round < 5; round++) {
      edits.push(await medianOf(() => netconf.editConfig(picker.rateChange())));
      sets.push(await medianOf(setRate));
    }
    const [edit, set] = [median(edits), median(sets)];
    console.log(
      `Set of one leaf: ${set.toFixed(2)} ms, ${(set / edit).toFixed(2)} times NETCONF's ${edit.toFixed(2)} ms`,
    );

    let leaves = 0;
    const milliseconds = await timed(async () => {
      for await (const notification of gnmi.subscribe(pathOf('access', 'line'))) {
        if (!notification) break;
        leaves += notification.update.length;
      }
    });
    expectThat(leaves === LEAVES_PER_LINE * size, 'the number of leaves');
    console.log(
      `Leaf updates a second to one subscriber: ${Math.round((leaves / milliseconds) * 1000)}`,
    );
  } finally {
    gnmi.close();
    await agent.stop();
  }
}

const sessionsOf = ({ sessions }: End) =>
  sessions.map(({ local, peer }) => ({
    interface: LINK,
    'dest-addr': peer,
    'source-addr': local,
    'min-interval': INTERVAL_MS * 1000,
  }));

/** From the engine's own time of the Down, to a subscriber to the state of every session. */
async function measureDowns(rig: Rig, count: number): Promise<void> {
  const ends = await twoEnds(rig, count);
  const start = async (end: End) => {
    const device = await Device.start(rig, end.namespace, 'bfd', { args: GNMI });
    await device.merge({ ...interfacesConfig(LINK), ...bfdConfig({ sessions: sessionsOf(end) }) });
    return device;
  };
  const [watched, peer] = [await start(ends[0]), await start(ends[1])];
  const { agent } = watched;
  agent.gnmiPort = await forwardPort(rig, watched.namespace, agent.gnmiPort as number);
  const gnmi = new GnmiClient(agent);
  const stream = gnmi.subscribe(
    pathOf('routing', '...', 'ip-sh', 'sessions', 'session', 'session-running', 'local-state'),
  );
  while ((await stream.next()).value);
  const setAdminDown = (value: boolean) =>
    peer.merge(bfdConfig({ sessions: [{ ...sessionsOf(ends[1])[0], 'admin-down': value }] }));
  const heard = async (state: string) => {
    while (!(await stream.next()).value?.update.some(({ val }) => val?.string_val === state));
    return Date.now();
  };
  await waitFor('every session', async () =>
    Object.values(await bfdStates(watched)).every((each) => each === 'up'),
  );

  const delays = [];
  while (delays.length < DOWNS) {
    const [arrival] = await Promise.all([heard('down'), setAdminDown(true)]);
    const times = Object.values(await bfdSessions(watched)).map(
      (each) => Date.parse(each['session-statistics']?.['last-down-time'] ?? '') || 0,
    );
    delays.push(arrival - Math.max(...times));
    await Promise.all([heard('up'), setAdminDown(false)]);
  }
  console.log(
    `A BFD Down among ${count}, at the subscriber: median ${median(delays)} ms, most ${Math.max(...delays)} ms`,
  );
  await stream.return(undefined);
  gnmi.close();
}

await measureData(Number(options.entries));
const missing = unmet(DEVICE_NEEDS);
if (missing.length > 0) console.log(`BFD is not measured: it needs ${missing.join(', ')}.`);
for (const count of missing.length > 0 ? [] : options.sessions.split(',')) {
  const rig = new Rig();
  await measureDowns(rig, Number(count)).finally(() => rig.close());
}
