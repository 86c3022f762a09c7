// Times `yangway validate` beside yanglint, and `yangway check` beside an empty Node process.
import { InvalidArgumentError, program } from 'commander';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Figures, measure } from './measure.js';
import { workload } from './workload.js';

const YANGWAY = [process.execPath, join(import.meta.dirname, '../../dist/agent/cli/main.js')];
const OWN_MODULE = join(import.meta.dirname, 'bench-sessions.yang');

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a positive integer.');
  return Number(text);
}

const options = program
  .name('npm run bench -- validate')
  .option('-n, --entries <count>', 'the size of the generated workload', count, 100_000)
  .option('--file <data>', 'validate this file in place of the generated one')
  .option('--module <module>', 'the module of that file', OWN_MODULE)
  .option('--rounds <count>', 'how often to run each command', count, 5)
  .parse()
  .opts<{ entries: number; file?: string; module: string; rounds: number }>();

function compare(title: string, commands: Record<string, string[]>, rounds: number, goal: string) {
  const figures = measure(Object.values(commands), rounds);
  const memory = ({ megabytes }: Figures) =>
    megabytes ? `${megabytes.toFixed(0).padStart(6)} MB` : '';
  console.log(`\n${title}, median of ${rounds}`);
  Object.keys(commands).forEach((name, index) => {
    const own = figures[index] as Figures;
    console.log(`  ${name.padEnd(18)}${own.milliseconds.toFixed(0).padStart(7)} ms${memory(own)}`);
  });
  const [ours, theirs] = figures;
  if (!ours || !theirs) return;
  const ratio = (of: keyof Figures) => (ours[of] / theirs[of]).toFixed(2).padStart(7);
  console.log(
    `  ${'ratio'.padEnd(18)}${ratio('milliseconds')}  ${ours.megabytes ? ratio('megabytes') : ''}    (${goal})`,
  );
}

const folder = mkdtempSync(join(tmpdir(), 'yangway-bench-'));
try {
  const { module, rounds, file = join(folder, 'data.xml') } = options;
  if (options.file === undefined) writeFileSync(file, workload(options.entries));
  const peer = spawnSync('yanglint', ['--version'], { encoding: 'utf8' });
  const peerName = peer.error ? 'no yanglint (Debian package libyang2-tools)' : peer.stdout.trim();
  console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}, ${peerName}`);

  compare(
    `Validating ${(statSync(file).size / 2 ** 20).toFixed(1)} MB`,
    {
      'yangway validate': [...YANGWAY, 'validate', '-m', module, file],
      ...(!peer.error && { yanglint: ['yanglint', '--type', 'config', module, file] }),
    },
    rounds,
    'goal: at most 0.7 and 1.5',
  );
  compare(
    'Checking the module',
    { 'yangway check': [...YANGWAY, 'check', module], 'node -e 0': [process.execPath, '-e', '0'] },
    rounds * 3,
    'goal: at most 3 in time',
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
