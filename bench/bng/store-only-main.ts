// Runs COUNT agents without adapters in one process, on copies of the state directory TEMPLATE, and
// prints their NETCONF ports.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createAgent } from '../../agent/index.js';

const [template = '', folder = '', count] = process.argv.slice(2);
const ignore = () => undefined;
const log = { debug: ignore, info: ignore, warn: ignore, error: console.error };
const ports: number[] = [];

for (let index = 0; index < Number(count); index++) {
  const stateDir = join(folder, `${index}`);
  cpSync(template, stateDir, { recursive: true, filter: (file) => !file.includes('store.mdb') });
  const agent = await createAgent({
    stateDir,
    adapters: 'none',
    netconfPort: 0,
    restconfPort: 0,
    log,
  });
  ports.push(agent.netconfPort);
}
console.log(JSON.stringify(ports));
