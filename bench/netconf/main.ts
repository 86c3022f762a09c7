import { existsSync, writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { startAgent } from '../../test/support/agent.js';
import { NETCONFD } from '../../test/support/netconfd.js';
import { EDIT, type Figures, measureCommonCases } from './common-cases.js';
import { measureOwnCases } from './own-cases.js';
import { plotEditTimes } from './plot.js';
import { givenServer, netconfdServer, type Server, yangwayServer } from './servers.js';
import { LINES_MODULE, REPAIRS_MODULE } from './workload.js';

interface Options {
  readonly sizes: string;
  readonly peerSizes?: string;
  readonly peerName?: string;
  readonly peerPid?: string;
  readonly peer: boolean;
  readonly plot?: string;
}

interface Column {
  readonly server: string;
  readonly size: number;
  readonly figures: Figures;
}

const command = new Command('npm run bench --')
  .description('Runs one workload on yangway and on a peer, which is netconfd unless one is given.')
  .argument(
    '[peer...]',
    'after --, a command that speaks NETCONF to a server with bench-lines.yang',
  )
  .option('--sizes <entries>', 'separated by commas', '1000,10000,100000')
  .option('--peer-sizes <entries>', 'by default the same, but 1000 for netconfd')
  .option('--peer-name <name>', 'for the table and the plot')
  .option('--peer-pid <pid>', "the given server's process, for its peak memory")
  .option('--no-peer', 'run yangway alone')
  .option('--plot <file>', 'write edit time against size as SVG')
  .parse();
const options = command.opts<Options>();
const sizesIn = (list: string) => list.split(',').map(Number);
const columns: Column[] = [];

async function measure(name: string, size: number, server: Server, more?: () => Promise<Figures>) {
  console.error(`${name}, ${size} entries`);
  try {
    const figures = { ...(await measureCommonCases(server, size)), ...(await more?.()) };
    columns.push({ server: name, size, figures });
  } finally {
    await server.stop();
  }
}

for (const size of sizesIn(options.sizes)) {
  const agent = await startAgent({ yang: [LINES_MODULE, REPAIRS_MODULE] });
  await measure('yangway', size, yangwayServer(agent), () => measureOwnCases(agent, size));
}

const peerSizes = sizesIn(options.peerSizes ?? options.sizes);
if (command.args.length > 0) {
  const server = givenServer(command.args, Number(options.peerPid));
  for (const size of peerSizes) await measure(options.peerName ?? 'peer', size, server);
} else if (options.peer && existsSync(NETCONFD)) {
  // Its commits take time by the square of the list's size.
  for (const size of sizesIn(options.peerSizes ?? '1000')) {
    await measure('netconfd', size, await netconfdServer());
  }
} else if (options.peer) {
  console.error('There is no peer: install the Debian package netconfd, or give one after --.');
}

const show = (value?: number) =>
  value?.toLocaleString('en', { maximumSignificantDigits: value < 100 ? 2 : 3 }) ?? '';
const rows = [
  ['Milliseconds', ...columns.map(({ server, size }) => `${server}, ${size.toLocaleString('en')}`)],
  ['---', ...columns.map(() => '--:')],
  ...Object.keys(columns[0]?.figures ?? {}).map((label) => [
    label,
    ...columns.map(({ figures }) => show(figures[label])),
  ]),
];
for (const row of rows) console.log(`| ${row.join(' | ')} |`);

if (options.plot) {
  const series = [...new Set(columns.map(({ server }) => server))].map((name) => ({
    name,
    points: columns
      .filter(({ server }) => server === name)
      .map(({ size, figures }) => [size, figures[EDIT] ?? 0] as const),
  }));
  writeFileSync(options.plot, plotEditTimes(series));
}
