// `npm run bench -- shell [ENTRIES]`: how long the shell on the agent's port takes with one long list,
// and the longest that another client waits meanwhile.
import { once } from 'node:events';
import { promisify } from 'node:util';
import type { ClientChannel } from 'ssh2';
import { startAgent } from '../../test/support/agent.js';
import { connectSsh } from '../../test/support/netconf-client.js';
import { expectThat, timed } from '../timing.js';

const MODULE = `module lines {
  namespace "urn:example:lines"; prefix l;
  container lines {
    list line { key name; leaf name { type string; } leaf speed { type uint32; } }
  }
}`;
const size = Number(process.argv[2] ?? 100_000);
const agent = await startAgent({ yang: [MODULE] });
try {
  const { netconfPort: port, user: username, password } = agent;
  const [ssh, other] = [await connectSsh({ port, username, password }), await agent.netconf()];

  const measure = async (what: string, work: () => Promise<unknown>) => {
    let [isDone, longest] = [false, 0];
    const working = timed(work).finally(() => (isDone = true));
    while (!isDone)
      longest = Math.max(longest, await timed(() => other.rpc('<get><filter/></get>')));
    console.log(
      `${what.padEnd(36)} ${(await working).toFixed(0).padStart(6)} ms   longest wait ${longest.toFixed(0)} ms`,
    );
  };

  await measure('Load as set lines, and commit', async () => {
    const script = await promisify<ClientChannel>((done) => ssh.shell(false, done))();
    const lines = Array.from({ length: size }, (_, n) => `set lines line l${n} speed ${n}\n`);
    for (const piece of ['configure\n', ...lines, 'commit\n'].join('').match(/[^]{1,65536}/g) ?? [])
      script.write(piece);
    const [status] = (await once(script.end().resume(), 'exit')) as [number];
    expectThat(status === 0, 'the script failed');
  });

  const terminal = await promisify<ClientChannel>((done) => ssh.shell({ rows: 24 }, done))();
  const type = (keys: string, until: string) =>
    new Promise<void>((resolve) => {
      let shown = '';
      terminal.removeAllListeners('data').on('data', (text: Buffer) => {
        if ((shown += text.toString()).includes(until)) resolve();
      });
      terminal.write(keys);
    });
  await type('configure\r', '# ');
  const last = `l${size - 1}`;
  for (const [what, keys, until] of [
    ['Tab, with no letter typed', 'set lines line \t', '--More--'],
    ['Tab, at the last key', `q${last}\t`, `${last} `],
    ['Set one leaf, compare, commit', 'speed 1; compare; commit\r', 'Committed'],
    ['Show one entry', `show lines line ${last}\r`, 'speed 1'],
    ['The first screen of all entries', 'show lines\r', '--More--'],
    ['All as a table, counted', 'qshow lines | table | count\r', `Count: ${size + 1} `],
    ['Delete all, and compare', 'delete lines line; compare | count\r', 'Count: '],
  ] as const) {
    await measure(what, () => type(keys, until));
  }
  ssh.end();
  await other.close();
} finally {
  await agent.stop();
}
