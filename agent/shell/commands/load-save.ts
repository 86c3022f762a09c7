import { MAX_YAML_IN_AGENT } from '../../../yang/codec/limits.js';
import { Branch } from '../../../yang/data/tree.js';
import { readEdits, readSoundTree } from '../../../yang/document/read-file.js';
import { isYamlName, type SourceFile, sourceFileOf } from '../../../yang/document/source-file.js';
import { changesBetween } from '../../../yang/document/write-changes.js';
import { applyEditsInSlices } from '../../../yang/edit/apply.js';
import type { Edit } from '../../../yang/edit/edit.js';
import { messageOf } from '../../../yang/error.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import { counted } from '../../views/format.js';
import { collect, pathsWrittenBy } from '../device/candidate.js';
import { readAssignments } from '../language/assignments.js';
import { hint, type Offer, Reader } from '../language/reader.js';
import { commandsOf, isMark, Refusal } from '../language/words.js';
import { formatData } from '../output/data.js';
import { paint } from '../output/line.js';
import {
  type Action,
  candidateOf,
  type Command,
  type Context,
  type Files,
  writingScope,
} from './command.js';
import { insert, remove, set } from './edit.js';
import { readBelow } from './show.js';

const MODES = [
  { name: 'merge', help: 'Add the file to the candidate, which is the default' },
  { name: 'replace', help: 'Make each top-level node in the file exactly what the file has' },
  { name: 'override', help: 'Make the whole candidate what the file has' },
  { name: 'set', help: 'Run the set, delete and insert commands in the file' },
] as const;

type Mode = (typeof MODES)[number]['name'];

/** A document is decoded in one go, which the agent's thread can afford only for a small one. */
const LONGEST_DOCUMENT_IN_AGENT = 512 * 1024;
/** Past comments and chunk marks: XML, JSON, or YAML's directive, marker or first key. */
const DOCUMENT_START = /^\s*(?:#.*\r?\n\s*)*(?:[<{%]|---|\S+:(?:\s|$))/;
/** A line's text, and then what it is parsed to. */
const BYTES_PER_CHARACTER = 32;

const fileNames =
  ({ user }: Context): Offer =>
  async (typed) =>
    user.files ? [hint('file'), ...(await user.files.list(typed)).map((name) => ({ name }))] : [];

function filesOf({ user }: Context): Files {
  if (user.files) return user.files;
  throw new Refusal(
    'This shell has no files. Use "load terminal" to read, and "show | set" to write.',
  );
}

export const load: Command = {
  name: 'load',
  help: 'Read set commands, JSON, YAML or XML into the candidate',
  parse(reader, context) {
    const mode = reader.keyword(MODES)?.name ?? 'merge';
    reader.peek(() => [
      { name: 'terminal', help: 'What you paste next, up to a line with one dot' },
    ]);
    const word = reader.take('a file, or "terminal"', fileNames(context));
    const files = isMark(word, 'terminal') ? undefined : filesOf(context);
    return {
      async run() {
        const text = files ? files.read(word.text) : await pasted(context);
        const isDocument = mode !== 'set' && DOCUMENT_START.test(text);
        const mostYaml = context.device.memory && MAX_YAML_IN_AGENT;
        if (isDocument) await loadDocument(context, sourceFileOf(text, word.text, mostYaml), mode);
        else await loadCommands(context, text, word.text, mode);
        await candidateOf(context).flush();
        await context.user.tell('Loaded.');
      },
    };
  },
};

export const save: Command = {
  name: 'save',
  help: 'Write the configuration to a file: as .json, .yaml or .xml, or else as set commands',
  parse(reader, context) {
    const files = filesOf(context);
    const { text: file } = reader.take('a file', fileNames(context));
    return {
      async run() {
        const { device, candidate, place } = context;
        const root = await readBelow(context, candidate ? 'candidate' : 'running', place);
        const name = isYamlName(file)
          ? 'yaml'
          : ((['json', 'xml'] as const).find((each) => file.endsWith(`.${each}`)) ?? 'set');
        const lines = Array.from(await formatData(device, root, place, { name }), (line) =>
          paint(line, false),
        );
        files.write(file, lines.map((line) => `${line}\n`).join(''));
        await context.user.tell(`Wrote ${counted(lines.length, 'line')} to ${file}.`);
      },
    };
  },
};

async function pasted({ user, device }: Context): Promise<string> {
  let text = '';
  let failure: Error | undefined;
  for await (const line of user.paste()) {
    // The rest is still read, or it would be taken for commands.
    if (failure) continue;
    try {
      device.memory?.charge((line.length + 1) * BYTES_PER_CHARACTER);
      text += `${line}\n`;
    } catch (error) {
      failure = error as Error;
    }
  }
  if (failure) throw failure;
  return text;
}

async function loadDocument(context: Context, file: SourceFile, mode: Mode): Promise<void> {
  const { schema, memory } = context.device;
  if (memory && file.text.length > LONGEST_DOCUMENT_IN_AGENT) {
    throw new Refusal(
      'This shell loads at most 512 KiB of JSON or XML. Use set commands, or "yangway apply".',
    );
  }
  if (mode !== 'merge')
    return replaceWith(context, readSoundTree(schema, file, { type: 'config' }).body, mode);
  const edits = readEdits(schema, file);
  const onlyMerges = edits.every(({ operation, placement }) => operation === 'merge' && !placement);
  return onlyMerges ? candidateOf(context).merge(edits) : applyAsOne(context, edits);
}

/** Nothing runs unless every line reads well. */
async function loadCommands(
  context: Context,
  text: string,
  file: string,
  mode: Mode,
): Promise<void> {
  const { device } = context;
  const replaces = mode === 'replace' || mode === 'override';
  const edits: Edit[] = [];
  const actions: Action[] = [];
  const fromTop = { ...context, place: [] };
  let number = 0;
  for (const [line] of text.matchAll(/[^\n]*\n?/g)) {
    number++;
    try {
      for (const words of commandsOf(line.replace(/\r?\n$/, ''))) {
        const reader = new Reader(words);
        const command = reader.choose(
          replaces ? '"set"' : 'set, delete or insert',
          replaces ? [set] : [set, remove, insert],
        );
        if (replaces) edits.push(...readAssignments(reader, writingScope(fromTop), []));
        else actions.push(command.parse(reader, fromTop));
        reader.end();
      }
    } catch (error) {
      throw new Refusal(`${file}:${number}: ${messageOf(error)}`);
    }
    await device.pause();
  }
  if (edits.length + actions.length === 0) throw new Refusal(`${file} holds nothing to load.`);
  if (replaces)
    return replaceWith(
      context,
      await device.work(applyEditsInSlices(new Branch(device.schema.root), edits)),
      mode,
    );
  for (const [index, action] of actions.entries()) {
    try {
      await action.run();
    } catch (error) {
      await context.user.tell(
        `Command ${index + 1} of ${file} failed. "compare" shows what was loaded before it.`,
      );
      throw error;
    }
  }
}

function replaceWith(context: Context, root: Branch, mode: Mode): Promise<void> {
  const whole: Edit = { operation: 'replace', path: [], content: root };
  return applyAsOne(
    context,
    [whole],
    mode === 'override' ? [[]] : pathsWrittenBy({ ...whole, operation: 'merge' }),
  );
}

/** Reads what the edits concern, and sends only the difference that they make. */
async function applyAsOne(
  context: Context,
  edits: readonly Edit[],
  paths = edits.flatMap(pathsWrittenBy),
): Promise<void> {
  const { device } = context;
  const candidate = candidateOf(context);
  if (paths.length === 0) return;
  const all = await candidate.read(paths);
  const isRead = (node: DataSchema) => paths.some(([top]) => !top || top.node === node);
  const before = all.schema.dataChildren.reduce(
    (root, node) => (isRead(node) ? root : root.with(node, undefined)),
    all,
  );
  const after = await device.work(applyEditsInSlices(before, edits));
  await candidate.apply(await device.work(collect(changesBetween(device.schema, before, after))));
}
