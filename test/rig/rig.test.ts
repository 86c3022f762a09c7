import { existsSync, readFileSync } from 'node:fs';
import { afterEach, expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { Child } from './child.js';
import { Rig, RIG_NEEDS } from './rig.js';

describeNeeding(RIG_NEEDS, 'the rig', () => {
  const rig = new Rig();
  afterEach(() => rig.close());

  it('ends what was started in it, and removes its folders', async () => {
    const sleeper = (await rig.namespace()).spawn(['sh', '-c', 'echo ready; exec sleep 600']);
    await sleeper.printed(/ready/);
    const folder = rig.folder();
    await rig.close();
    expect(await sleeper.exited).toBeNull();
    expect(existsSync(folder)).toBe(false);
  });

  it('cleans up when its own process is killed', async () => {
    const script = `
      const { Namespace } = await import(${JSON.stringify(`${import.meta.dirname}/namespace.ts`)});
      const sleeper = (await Namespace.create()).spawn(['sh', '-c', 'echo $$; exec sleep 600']);
      sleeper.process.stdout.pipe(process.stdout);`;
    const owner = new Child([
      process.execPath,
      '--import=tsx',
      '--input-type=module',
      '-e',
      script,
    ]);
    await owner.printed(/^\d+\n/);
    const stat = `/proc/${owner.stdout.trim()}/stat`;
    const isAlive = () => existsSync(stat) && !readFileSync(stat, 'utf8').includes(') Z ');
    expect(isAlive()).toBe(true);
    await owner.stop('SIGKILL');
    await expect.poll(isAlive).toBe(false);
  });
});
