import { Command, Option } from 'commander';
import { expect, it } from 'vitest';
import { PROJECT } from '../support/needs.js';
import { commandFacts, commandLineFacts } from './facts/commands.js';
import { lostFacts } from './facts/facts.js';
import { recordedLines } from './record-files.js';

it('keeps the released commands, arguments and flags', async () => {
  const lost = lostFacts(recordedLines('commands.txt'), await commandLineFacts(PROJECT));
  expect(lost, 'no longer true').toEqual([]);
});

const to = (flags = '-t, --to <form>') =>
  new Option(flags).choices(['xml', 'json']).default('xml').env('TO');
const convert = (option = to(), argument = '[file]', name = 'convert') =>
  new Command(name).argument(argument).addOption(option);
const lostBy = (today: Command) => lostFacts(commandFacts(convert()), commandFacts(today));

it.each([
  ['convert needs no flag', convert(to(), '[file]', 'change')],
  ['convert --to takes a value', convert(to('-t, --form <form>'))],
  ['convert --to is also -t', convert(to('--to <form>'))],
  ['convert --to accepts json', convert(to().choices(['xml']))],
  ['convert --to defaults to "xml"', convert(to().default('json'))],
  ['convert --to reads $TO', convert(to().env('FORM'))],
  ['convert takes 0 arguments', convert(to(), '<file>')],
  ['convert needs no flag', convert().requiredOption('--from <form>')],
])('notices the loss of "%s"', (fact, today) => {
  expect(lostBy(today)).toContain(fact);
});

it('lets additions pass', () => {
  const wider = convert(to().choices(['xml', 'json', 'yaml']), '[file...]').option('--compact');
  expect(lostBy(wider.addCommand(new Command('all')))).toEqual([]);
  expect(lostBy(convert(new Option('-t, --to <form>').default('xml').env('TO')))).toEqual([]);
});
