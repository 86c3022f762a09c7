import { Command } from 'commander';
import { BNG_NEEDS } from '../../test/rig/bng.js';
import { enter } from '../../test/rig/enter.js';
import { Rig } from '../../test/rig/rig.js';
import { unmet } from '../../test/support/needs.js';
import { measureFleet } from './fleet.js';
import { measureKernel } from './kernel.js';

interface Options {
  readonly sizes: string;
  readonly batch: string;
  readonly userPlanes: string;
  readonly dualStack?: boolean;
}

const command = new Command('npm run bench -- bng')
  .description("Times subscribers from a control plane's request to a user plane's kernel.")
  .option(
    '--sizes <users>',
    'rising, separated by commas; 0 leaves this part out',
    '1000,10000,100000',
  )
  .option('--batch <users>', 'in one request to the control plane', '2000')
  .option('--dual-stack', 'give each user an IPv6 address and a delegated prefix too')
  .option('--user-planes <count>', 'store-only ones, for the second part; 0 leaves it out', '200')
  .parse();
const { dualStack = false, ...options } = command.opts<Options>();
const sizes = options.sizes.split(',').map(Number).filter(Boolean);
const [batch, userPlanes] = [Number(options.batch), Number(options.userPlanes)];

const missing = unmet(BNG_NEEDS);
if (missing.length > 0) command.error(`This benchmark needs ${missing.join(', ')}.`);

const [home, rig] = [new Rig(), new Rig()];
try {
  const here = await home.namespace();
  enter(here);
  if (sizes.length > 0) await measureKernel(rig, here, { sizes, batch, dualStack });
  await rig.close();
  if (userPlanes > 0) await measureFleet(rig, here, userPlanes, batch);
} finally {
  await rig.close();
  await home.close();
}
