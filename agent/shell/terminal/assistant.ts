// Tab, `?`, and the check of each word as it ends.
import { MORE } from '../language/paths.js';
import { quote, splitWords } from '../language/words.js';
import { describeChoices, spell } from '../output/choices.js';
import { describeFailure, isRefused } from '../output/failure.js';
import type { Completion, Shell } from '../shell.js';
import type { Keyboard } from './keyboard.js';
import type { LineBuffer } from './line-buffer.js';
import type { Assistant } from './line-editor.js';
import type { Screen } from './screen.js';

export function assistantFor(shell: Shell, screen: Screen, keyboard: Keyboard): Assistant {
  const complain = (error: unknown) => {
    if (!isRefused(error)) throw error;
    return screen.show(...describeFailure(shell.device.schema, error));
  };

  async function assist(key: string, line: LineBuffer, leaveLine: () => Promise<void>) {
    const completion = await keyboard
      .during(shell.complete(line.before))
      .catch(async (error: unknown) => {
        await leaveLine();
        await complain(error);
      });
    if (!completion) return true;
    const longer = key === '\t' ? extension(completion) : undefined;
    if (longer !== undefined) {
      line.before = line.before.slice(0, completion.word.start) + longer;
      return true;
    }
    await leaveLine();
    const lines = describeChoices(completion.choices, screen.columns);
    await screen.page([lines.length > 0 ? lines : ['  Nothing fits here.']]);
    return true;
  }

  async function check(line: LineBuffer, leaveLine: () => Promise<void>) {
    const fault = shell.faultIn(line.before);
    const lastStart = splitWords(line.before).at(-1)?.start ?? 0;
    // It is said once, at the word that is wrong.
    if (!fault || shell.faultIn(line.before.slice(0, lastStart))) return false;
    await leaveLine();
    await complain(fault);
    return false;
  }

  return {
    takes(key, line, leaveLine) {
      const isCheck =
        key === ' ' && !keyboard.isBusy && line.after === '' && !line.before.endsWith(' ');
      if (!isCheck && key !== '\t' && key !== '?') return false;
      // A word that could follow here is swallowed by a comment, or by an open quote.
      const last = splitWords(`${line.before} x`).at(-1);
      const isComment = (last?.end ?? 0) <= line.before.length;
      if (isComment || (last?.isOpen && key !== '\t')) return false;
      // In pasted text, a question mark inside a word and a tab inside quotes are text.
      const isInside = key === '?' ? /\S$/.test(line.before) : last?.isOpen;
      if (isInside && keyboard.isBusy) return false;
      return isCheck ? check(line, leaveLine) : assist(key, line, leaveLine);
    },
  };
}

/** What the word becomes, if the choices agree on more than is typed. */
function extension({ word, choices }: Completion): string | undefined {
  // The page of values that came may agree on more than all of them do.
  if (choices.includes(MORE)) return undefined;
  const [first, ...others] = choices.filter(({ isHint }) => !isHint);
  if (!first) return undefined;
  if (first.isMark && choices.length > 1) return undefined;
  if (others.length === 0 && !first.name.endsWith('/')) return `${spell(first)} `;
  let text = '';
  for (const character of first.name) {
    if (!others.every(({ name }) => name.startsWith(character, text.length))) break;
    text += character;
  }
  return text.length > word.text.length && text.startsWith(word.text)
    ? quote(text).replace(/"$/, '')
    : undefined;
}
