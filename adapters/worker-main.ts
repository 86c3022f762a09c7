// The program of a worker process. An engine starts it; see runtime/engine/worker.ts.
import { BUILT_IN_ENGINES } from './built-in.js';
import { serveEngines } from './runtime/engine/serve-engines.js';

serveEngines(BUILT_IN_ENGINES, { isRealTime: false });
