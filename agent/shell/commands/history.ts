import { valueIn } from '../../../datastore/tree/named-child.js';
import type { Branch } from '../../../yang/data/tree.js';
import { formatTime } from '../../views/format.js';
import { callForChanges, callHistory, entriesIn } from '../device/history.js';
import { hint, type Offer } from '../language/reader.js';
import { Refusal, type Word } from '../language/words.js';
import { CHANGE_FORMATS, formatChanges } from '../output/changes.js';
import { formatData } from '../output/data.js';
import { layOut } from '../output/table.js';
import type { Command, Context } from './command.js';
import { discard } from './commit.js';

const OFFERED = 20;

function summaryOf(commit: Branch): string[] {
  const [id = '', time, ...rest] = ['id', 'time', 'user', 'protocol', 'comment'].map(
    (name) => valueIn<string>(commit, name) ?? '',
  );
  return [id, time ? formatTime(time) : '', ...rest];
}

const commits =
  ({ device }: Context): Offer =>
  async () => [
    hint('-N', 'N commits before the newest'),
    ...Array.from(
      entriesIn(await callHistory(device, 'list-commits', { limit: OFFERED }), 'commit'),
      (commit) => {
        const [name = '', ...rest] = summaryOf(commit);
        return { name, help: rest.join(' ') };
      },
    ),
  ];

function checkId(word: Word): Word {
  if (/^-?[1-9]\d{0,8}$/.test(word.text)) return word;
  throw new Refusal(
    `"${word.text}" is no commit. Give an id that "history" shows, or -1 for the commit before the newest.`,
    word,
  );
}

async function idOf({ device }: Context, { text }: Word): Promise<string> {
  if (!text.startsWith('-')) return text;
  const [commit] = entriesIn(
    await callHistory(device, 'list-commits', { offset: -Number(text), limit: 1 }),
    'commit',
  );
  const id = valueIn<string>(commit, 'id');
  if (id === undefined) throw new Refusal('The history does not go back that far.');
  return id;
}

export const history: Command = {
  name: 'history',
  help: 'List the commits, or show what one changed',
  parse(reader, context) {
    const { device } = context;
    const word = reader.optional(() => checkId(reader.take('a commit', commits(context))));
    if (word) {
      return {
        formats: CHANGE_FORMATS,
        async run(format) {
          const { output, changes } = await callForChanges(device, 'show-commit', {
            id: await idOf(context, word),
          });
          await context.user.tell(`Commit ${summaryOf(output).filter(Boolean).join(', ')}`);
          return formatChanges(device.schema, changes, format);
        },
      };
    }
    return {
      formats: ['tree', 'json', 'yaml', 'xml'],
      async run(format) {
        const output = await callHistory(device, 'list-commits');
        if (valueIn(output, 'more'))
          await context.user.tell(
            'Older commits follow these: "rpc list-commits offset 1000" lists them.',
          );
        if (format) return formatData(device, output, [], format);
        const rows = Array.from(entriesIn(output, 'commit'), summaryOf);
        if (rows.length === 0) return context.user.tell('There are no commits.');
        return device.work(
          layOut({ headings: ['Id', 'Time', 'User', 'Protocol', 'Comment'], rows }),
        );
      },
    };
  },
};

export const rollBackRunning: Command = {
  name: 'rollback',
  help: 'Make running what it was just after a commit, at once',
  parse(reader, context) {
    const word = checkId(reader.take('the id of a commit', commits(context)));
    return {
      async run() {
        const id = await idOf(context, word);
        const made = valueIn<string>(await callHistory(context.device, 'rollback', { id }), 'id');
        await context.user.tell(
          made
            ? `Rolled back to commit ${id}, as commit ${made}.`
            : `Running is already as after commit ${id}.`,
        );
      },
    };
  },
};

export const rollBackCandidate: Command = {
  name: 'rollback',
  help: 'Make the candidate what running was just after a commit; alone, discard',
  parse(reader, context) {
    const word = reader.optional(() => reader.take('a commit', commits(context)));
    if (!word || word.text === '0') return discard.parse(reader, context);
    checkId(word);
    return {
      async run() {
        const { device, candidate, user } = context;
        const id = await idOf(context, word);
        await candidate?.rewrite(() =>
          callHistory(device, 'rollback', { id, target: 'candidate' }),
        );
        await user.tell(
          `The candidate is now as running was after commit ${id}. See "compare", then "commit".`,
        );
      },
    };
  },
};
