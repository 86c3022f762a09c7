import { readFileSync, writeFileSync } from 'node:fs';
import { createJournal } from './journal.mjs';

export default {
  name: 'motd',
  config: ['/disk:motd'],
  start(context) {
    const note = context.shared(createJournal);
    return {
      apply(changes) {
        const wanted = changes.after.get('/disk:motd');
        const original = context.memo.read()?.original;
        if (wanted) {
          // The memo comes first, so that a crash between the two writes loses nothing.
          context.memo.write({ original: original ?? readFileSync('motd', 'utf8') });
          writeFileSync('motd', `${wanted.text}\n`);
          note('motd written');
        } else if (original !== undefined) {
          writeFileSync('motd', original);
          context.memo.write({});
          note('motd restored');
        }
      },
    };
  },
};
