// `npm run lab -- NAME` runs NAME.lab.ts. The status is 0 if every check held, and 1 if not.
import { readdirSync } from 'node:fs';
import { messageOf } from '../../yang/error.js';
import { unmet } from '../support/needs.js';
import { Lab, type LabScript, runLab } from './lab.js';

const SUFFIX = '.lab.ts';

const names = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));

const load = async (name: string) =>
  ((await import(`./${name}${SUFFIX}`)) as { lab: LabScript }).lab;

async function main(name: string | undefined): Promise<number> {
  if (name === undefined || !names.includes(name)) {
    console.error(name === undefined ? 'Name a lab:' : `There is no lab "${name}". Choose one of:`);
    for (const known of names)
      console.error(`  ${known.padEnd(12)} ${(await load(known)).summary}`);
    return 2;
  }
  const script = await load(name);
  const missing = unmet(script.needs);
  if (missing.length > 0) {
    console.error(`The lab "${name}" needs ${missing.join(', ')}.`);
    return 1;
  }
  const lab = new Lab(console.log);
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => void lab.rig.close().finally(() => process.exit(1)));
  }
  console.log(script.summary);
  try {
    await runLab(script, lab);
    console.log('\nEvery check held.');
    return 0;
  } catch (thrown) {
    console.error(`\nFAILED: ${messageOf(thrown)}`);
    return 1;
  }
}

process.exitCode = await main(process.argv[2]);
