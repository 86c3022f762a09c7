// Into configuration mode, and the ways out of it.
import { counted } from '../../views/format.js';
import { type CommitRequest, saveToStartup } from '../device/candidate.js';
import { LocalCandidate } from '../device/local-candidate.js';
import { ServerCandidate, tokenElement } from '../device/server-candidate.js';
import { hint, type Reader } from '../language/reader.js';
import { Refusal } from '../language/words.js';
import { CHANGE_FORMATS, formatChanges } from '../output/changes.js';
import { styled } from '../output/line.js';
import { candidateOf, type Command, type Context } from './command.js';

/** Enters configuration mode. */
export function openCandidate(context: Context): void {
  const { device } = context;
  const hasCandidate = device.session.supports(':candidate');
  if (!hasCandidate && !device.session.supports(':writable-running')) {
    throw new Refusal('This server has neither a candidate nor a writable running.');
  }
  context.candidate = hasCandidate ? new ServerCandidate(device) : new LocalCandidate(device);
}

export const configure: Command = {
  name: 'configure',
  help: 'Change the configuration',
  parse: (_, context) => ({
    async run() {
      openCandidate(context);
      if (context.user.confirm) await context.user.tell(candidateOf(context).description);
    },
  }),
};

export const compare: Command = {
  name: 'compare',
  help: 'Show what a commit would change',
  parse: (_, context) => ({
    formats: CHANGE_FORMATS,
    run: async (format) =>
      formatChanges(context.device.schema, await candidateOf(context).changes(), format),
  }),
};

export const validate: Command = {
  name: 'validate',
  help: 'Have the server check the changes',
  parse: (_, context) => ({
    async run() {
      await candidateOf(context).validate();
      await context.user.tell(styled('good', 'The configuration is valid.'));
    },
  }),
};

export const discard: Command = {
  name: 'discard',
  help: 'Drop the changes that are not committed',
  parse: (_, context) => ({
    async run() {
      await candidateOf(context).discard();
      await context.user.tell('Discarded.');
    },
  }),
};

const SIDES = [
  { name: 'prefer-candidate', help: 'Where both have changed a node, keep yours' },
  { name: 'prefer-running', help: 'Where both have changed a node, take that of running' },
] as const;

export const update: Command = {
  name: 'update',
  help: 'Bring what others have committed into a private candidate',
  parse(reader, context) {
    const side = reader.optional(() => reader.choose('a side to prefer', SIDES));
    return { run: () => candidateOf(context).update(side?.name ?? 'revert-on-conflict') };
  },
};

const OPTIONS = [
  { name: 'and-quit', help: 'Then leave configuration mode' },
  { name: 'cancel', help: 'Undo the pending confirmed commit now' },
  { name: 'check', help: 'Only validate' },
  { name: 'comment', help: 'Keep a text with it in the history' },
  { name: 'confirmed', help: 'Undo it unless another commit follows in time' },
  { name: 'save', help: 'Then copy running to startup' },
] as const;

export const commit: Command = {
  name: 'commit',
  help: 'Put the changes into effect',
  parse(reader, context) {
    const given = new Set<string>();
    let request: CommitRequest = {};
    for (
      let option;
      (option = reader.optional(() => reader.choose('an option of commit', OPTIONS)));
    ) {
      given.add(option.name);
      if (option.name === 'confirmed') request = { ...request, seconds: readSeconds(reader) };
      if (option.name === 'comment')
        request = { ...request, comment: reader.take('a comment', () => [hint('text')]).text };
    }
    if (given.size > 1 && (given.has('check') || given.has('cancel')))
      throw new Refusal('"check" and "cancel" take no other option.');
    if (given.has('save') && given.has('confirmed'))
      throw new Refusal('Save with the commit that confirms.');
    if (given.has('check')) return validate.parse(reader, context);
    if (given.has('cancel')) return { run: () => cancel(context) };
    return {
      async run() {
        await candidateOf(context).commit(request);
        await context.user.tell(styled('good', 'Committed.'));
        if (request.seconds !== undefined)
          await context.user.tell(styled('warn', pendingNote(context, request.seconds)));
        if (given.has('save')) await saveToStartup(context.device.session);
        if (given.has('and-quit')) await leaveConfiguration(context);
      },
    };
  },
};

const DEFAULT_SECONDS = 600;

function readSeconds(reader: Reader): number {
  const word = reader.peek(() => [hint('minutes', '10 unless given. Seconds are written as 30s')]);
  if (!word || !/^[\d-]/.test(word.text)) return DEFAULT_SECONDS;
  reader.skip();
  const [, number, unit] = /^([1-9]\d{0,6})([sm]?)$/.exec(word.text) ?? [];
  if (!number)
    throw new Refusal(`"${word.text}" is not a time: give minutes as 5, or seconds as 30s.`, word);
  return Number(number) * (unit === 's' ? 1 : 60);
}

function pendingNote({ device }: Context, seconds: number): string {
  const time = seconds % 60 === 0 ? counted(seconds / 60, 'minute') : counted(seconds, 'second');
  const end = tokenElement(device, 'persist') === '' ? ', or when this session ends,' : '';
  return `It is undone in ${time}${end} unless you commit again.`;
}

async function cancel(context: Context): Promise<void> {
  const token = tokenElement(context.device, 'persist-id');
  if (token === '') throw new Refusal('This server cannot cancel a confirmed commit.');
  await context.device.session.rpc(`<cancel-commit>${token}</cancel-commit>`);
  context.device.confirmBy = undefined;
  await context.user.tell('The confirmed commit is undone.');
}

/** Drops what is not committed. A person is asked first, and may stay. */
export async function leaveConfiguration(context: Context): Promise<void> {
  const { candidate, user } = context;
  if (!candidate) return;
  await candidate.flush();
  // A comparison that is refused must not keep anyone in.
  const hasChanges = () =>
    candidate.changes().then(
      ({ length }) => length > 0,
      () => true,
    );
  if (candidate.isTouched && (await hasChanges())) {
    if (!user.confirm)
      await user.tell(
        styled('warn', 'warning: the changes were not committed, and are discarded.'),
      );
    else if (!(await user.confirm('Discard the changes that are not committed?'))) return;
  }
  await candidate.discard();
  context.candidate = undefined;
  context.place = [];
}
