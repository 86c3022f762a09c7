import { mkdirSync } from 'node:fs';
import { clearInterval, setInterval } from 'node:timers';
import { createJournal } from './journal.mjs';

export default {
  name: 'folders',
  config: ['/disk:folder'],
  start(context) {
    const note = context.shared(createJournal);
    const make = ({ name }) => {
      if (mkdirSync(name, { recursive: true })) note(`${name} made`);
    };
    const repair = () => {
      for (const { value } of context.configuration.all('/disk:folder')) make(value);
    };
    const timer = setInterval(() => context.betweenCommits(repair), 1000);
    return {
      apply(changes) {
        // A folder that is no longer configured stays, since its files are not ours.
        for (const { after } of changes.of('/disk:folder')) if (after) make(after);
      },
      stop: () => clearInterval(timer),
    };
  },
};
