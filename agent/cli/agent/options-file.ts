// `--config FILE`: YAML whose keys are a command's own flags, so that a new flag needs no work here.
import { type Command, InvalidArgumentError, type Option } from 'commander';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import {
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type ParsedNode,
  type YAMLError,
} from 'yaml';
import { type Diagnostic, throwIfAny } from '../../../yang/error.js';
import { readText } from '../../../yang/files/read-text.js';
import { closestName } from '../../../yang/suggest.js';
import { createLog } from '../../monitoring/log.js';

const SWITCH_WORDS = new Map([
  ...['true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'off'].map((word) => [word, false] as const),
]);
const SHAPE = 'Write one option a line, as in "listen: 0.0.0.0".';

/** `offset` is where in the file it lies. */
class Fault extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

/** One use of a flag: its argument, and the node that gave it. */
interface Argument {
  readonly text: string;
  readonly node: ParsedNode;
}

/** Sets the options that the command line left out. Throws a YangError with every fault. */
export function applyOptionsFile(command: Command, file: string): void {
  const lineCounter = new LineCounter();
  // The failsafe schema leaves each value as the text that a flag would get.
  const settings = { schema: 'failsafe', prettyErrors: false, lineCounter } as const;
  const text = readText(file).replace(/\r\n?/g, '\n');
  const { contents, errors } = parseDocument(text, settings);
  const faults = [...noBreakSpacesIn(text), ...errors.map(syntaxFault)].slice(0, 1);
  if (faults.length === 0 && isMap(contents)) {
    for (const { key, value } of contents.items) {
      try {
        const option = optionNamed(command, key);
        if (!value) throw new Fault(key.range[0], `"${option.name()}" has no value.`);
        assign(command, option, valueOf(option, value, dirname(file)));
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        faults.push(error);
      }
    }
  } else if (faults.length === 0 && contents && !isEmpty(contents)) {
    faults.push(new Fault(contents.range[0], SHAPE));
  }
  if (faults.length === 0 && !(isMap(contents) && contents.items.length > 0)) {
    createLog().warn({ file }, 'the --config file is empty, and sets no option');
  }
  throwIfAny(
    faults.map(({ offset, message }): Diagnostic => {
      const { line, col: column } = lineCounter.linePos(offset);
      return { tag: 'invalid-value', message, position: { file, line, column } };
    }),
  );
}

/** Text from a web page brings them. In indentation or after a key, YAML takes one for a letter. */
function noBreakSpacesIn(text: string): Fault[] {
  return Array.from(
    text.matchAll(/^ *(?:-|[\w.-]+:)?\u00a0/gm),
    ({ index, 0: lead }) =>
      new Fault(index + lead.length - 1, 'This is a no-break space (U+00A0). Type a plain one.'),
  );
}

function syntaxFault({ code, pos, message }: YAMLError): Fault {
  if (code === 'DUPLICATE_KEY')
    return new Fault(pos[0], 'This is set twice. Several values go in a list.');
  const advice = code === 'BLOCK_AS_IMPLICIT_KEY' ? 'Quote a value that ends in ":".' : SHAPE;
  return new Fault(pos[0], `This is not valid YAML: ${message}. ${advice}`);
}

const isEmpty = (node: ParsedNode) => isScalar(node) && !node.value;

function optionNamed(command: Command, key: ParsedNode): Option {
  const name = isScalar(key) ? String(key.value) : '';
  const options = command.options.filter((option) => option.name() !== 'config');
  const option = options.find((each) => each.name() === name);
  if (option) return option;
  const names = options.map((each) => each.name());
  const closest = closestName(name.trim().replace(/^-+/, ''), names) ?? name.replace(/^-+/, '');
  const advice = names.includes(closest)
    ? `Did you mean "${closest}"?`
    : `"yangway ${command.name()} --help" lists them.`;
  throw new Fault(key.range[0], `There is no option "${name}". ${advice}`);
}

/** A flag wins over the file. Of named values, such as limits, it replaces those that it names. */
function assign(command: Command, option: Option, value: unknown): void {
  const name = option.attributeName();
  if (command.getOptionValueSource(name) !== 'cli') {
    if (value !== undefined) command.setOptionValueWithSource(name, value, 'config');
  } else if (separatorOf(option) !== undefined) {
    command.setOptionValue(name, {
      ...(value as object),
      ...(command.getOptionValue(name) as object),
    });
  }
}

function valueOf(option: Option, node: ParsedNode, folder: string): unknown {
  if (!option.required) {
    const isOn = SWITCH_WORDS.get(textOf(option, node).toLowerCase());
    if (isOn !== undefined) return option.negate ? !isOn : isOn;
    throw new Fault(node.range[0], `"${option.name()}" is true or false.`);
  }
  const isPath = /<.*\b(file|dir)\b/.test(option.flags);
  return argumentsOf(option, node).reduce<unknown>((earlier, { text, node }) => {
    const argument = isPath ? resolve(folder, text.replace(/^~(?=\/|$)/, homedir)) : text;
    try {
      return option.parseArg ? option.parseArg(argument, earlier) : argument;
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      const closest = closestName(text, option.argChoices ?? []);
      const advice = closest ? `Did you mean "${closest}"?` : error.message;
      throw new Fault(node.range[0], `"${text}" is no value for "${option.name()}". ${advice}`);
    }
  }, undefined);
}

/** The `=` of `--limit <name=value>`. */
const separatorOf = ({ flags }: Option) => /<\w+([=:])\w+>/.exec(flags)?.[1];

function argumentsOf(option: Option, node: ParsedNode): Argument[] {
  const separator = separatorOf(option);
  if (isMap(node) && separator !== undefined) {
    return node.items.map(({ key, value }) => {
      const rest = !value || isEmpty(value) ? '' : commaList(option, value);
      return { text: textOf(option, key) + separator + rest, node: key };
    });
  }
  if (isSeq(node) && option.description.includes('repeatable')) {
    return node.items.map((item) => ({ text: textOf(option, item), node: item }));
  }
  const takesCommas = /[A-Z],[A-Z]/.test(option.description);
  return [{ text: takesCommas ? commaList(option, node) : textOf(option, node), node }];
}

const commaList = (option: Option, node: ParsedNode) =>
  (isSeq(node) ? node.items : [node]).map((item) => textOf(option, item)).join(',');

function textOf(option: Option, node: ParsedNode): string {
  const text = isScalar(node) ? node.source.trim() : undefined;
  if (text) return text;
  const fault = text === undefined ? 'takes one plain value here' : 'has no value';
  throw new Fault(node.range[0], `"${option.name()}" ${fault}.`);
}
