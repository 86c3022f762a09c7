// The program of the engine process. The agent starts it; see engine-process.ts.
import { ENGINES } from './engines.js';
import { serveEngines } from './serve-engines.js';

serveEngines(ENGINES);
