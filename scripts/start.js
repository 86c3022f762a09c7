// `npm start`. npm passes a signal to the shell that runs this script, and Debian's sh then ends
// without passing it on. So the agent stops, in good order, once that shell has gone.
import process from 'node:process';
import { setInterval } from 'node:timers';
import { URL } from 'node:url';

const shell = process.ppid;
setInterval(() => {
  // An event and no real signal: a second one of those would cut a stop short.
  if (process.ppid !== shell) process.emit('SIGTERM', 'SIGTERM');
}, 100).unref();

process.argv.splice(2, 0, 'serve');
await import(new URL('../dist/agent/cli/main.js', import.meta.url).href);
