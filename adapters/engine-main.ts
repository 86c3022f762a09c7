// The program of the engine process. The agent starts it; see runtime/engine/engine-process.ts.
import { BUILT_IN_ENGINES } from './built-in.js';
import { serveEngines } from './runtime/engine/serve-engines.js';

serveEngines(BUILT_IN_ENGINES);
