// `npm run record-release [CHECKOUT]`: what a built checkout offers and stores becomes the promise.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Rig } from '../rig/rig.js';
import { startAgent } from '../support/agent.js';
import { PROJECT, unmet } from '../support/needs.js';
import { declarationsOf } from './exports/declarations.js';
import { packageFacts } from './exports/entry-points.js';
import { capabilityFacts } from './facts/capabilities.js';
import { commandLineFacts } from './facts/commands.js';
import { lostFacts, sorted } from './facts/facts.js';
import { agentMetricFacts, ENGINE_METRICS_NEEDS, startEngineMetrics } from './facts/metrics.js';
import { routeFacts } from './facts/routes.js';
import { OFFERED } from './record-files.js';
import { printOutline } from './schema/outline-text.js';
import { revisionLines } from './schema/revisions.js';
import { servedOutline } from './schema/served.js';
import { recordStores } from './stores/record.js';
import { STORES } from './stores/scenario.js';

async function offerOf(rig: Rig, checkout: string): Promise<Map<string, string>> {
  const cli = join(checkout, 'dist/agent/cli/main.js');
  const agent = await startAgent({ cli, args: ['--distinct-startup'] });
  rig.defer(() => agent.stop());
  const scrapeEngines = await startEngineMetrics(rig, cli);
  const metrics = await agentMetricFacts(agent);
  const lists = {
    'package.txt': await packageFacts(checkout),
    'commands.txt': await commandLineFacts(checkout),
    'routes.txt': await routeFacts(agent),
    'capabilities.txt': await capabilityFacts(agent),
    'metrics.txt': metrics,
    'engine-metrics.txt': lostFacts(await scrapeEngines(), metrics),
    'revisions.txt': revisionLines(checkout),
  };
  const files = new Map<string, string>();
  for (const [name, lines] of Object.entries(lists))
    files.set(name, `${sorted(lines).join('\n')}\n`);
  for (const [name, module] of Object.entries(await servedOutline(checkout)))
    files.set(`schema/${name}.txt`, printOutline({ [name]: module }));
  for (const [name, text] of await declarationsOf(checkout)) files.set(`exports/${name}`, text);
  return files;
}

const missing = unmet(ENGINE_METRICS_NEEDS);
if (missing.length > 0) throw new Error(`Recording needs ${missing.join(', ')}.`);
const checkout = resolve(process.argv[2] ?? PROJECT);
const git = ['-C', checkout, 'rev-parse', '--short=7', 'HEAD'];
const release = execFileSync('git', git, { encoding: 'utf8' }).trim();

const rig = new Rig();
try {
  const files = await offerOf(rig, checkout);
  if (!existsSync(join(STORES, release))) {
    const folder = rig.folder();
    await recordStores(rig, checkout, folder);
    cpSync(folder, join(STORES, release), { recursive: true });
  }
  rmSync(OFFERED, { recursive: true, force: true });
  for (const [name, text] of files) {
    mkdirSync(dirname(join(OFFERED, name)), { recursive: true });
    writeFileSync(join(OFFERED, name), text);
  }
  console.log(`Recorded ${release}. Review the changes in test/promises/fixtures.`);
} finally {
  await rig.close();
}
