// The program of the engine process. The agent starts it; see engine/engine-process.ts.
import { serveEngines } from './engine/serve-engines.js';
import { ENGINES } from './engines.js';

serveEngines(ENGINES);
