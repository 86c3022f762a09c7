/* eslint-disable no-control-regex -- These are what keys send. */
import { pace } from '../../netconf/pace.js';

export const KEY = { interrupt: '\x03', end: '\x04', enter: '\r' } as const;

/** An escape sequence (ECMA-48 5.4), a line's end in any spelling, or one character. */
const ONE_KEY = /^(?:\x1b\[[0-?]{0,16}[@-~]|\x1bO.|\x1b[^\x1b\x03]|\r[\n\0]?|.)/su;
const CUT_SHORT = /^\x1b(?:\[[0-?]{0,16}|O)?$/;
/** Past this, the sender has to wait. */
const MOST_AHEAD = 64 * 1024;

/** The keys of a terminal in raw mode. It reads ahead, to see Ctrl-C while a command runs. */
export class Keyboard {
  private isWorking = false;
  private ahead = '';
  private hasEnded = false;
  private wasReturn = false;
  private wake: (() => void) | undefined;
  private resume: (() => void) | undefined;

  constructor(
    input: AsyncIterable<string>,
    private readonly onInterrupt: () => void,
  ) {
    void this.readAhead(input)
      .catch(() => undefined)
      .then(() => this.close());
  }

  /** More is waiting, as when text is pasted. */
  get isBusy(): boolean {
    return this.ahead !== '';
  }

  /** Until the work ends or asks for a key, Ctrl-C interrupts, and drops what was typed ahead. */
  during<T>(work: Promise<T>): Promise<T> {
    this.isWorking = true;
    return work.finally(() => (this.isWorking = false));
  }

  /** Undefined once the input has ended. */
  async next(): Promise<string | undefined> {
    const { isWorking } = this;
    this.isWorking = false;
    await pace();
    while (!this.hasEnded && (this.ahead === '' || CUT_SHORT.test(this.ahead))) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    this.isWorking = isWorking;
    const key = ONE_KEY.exec(this.ahead)?.[0];
    this.ahead = this.ahead.slice(key?.length);
    if (this.ahead.length < MOST_AHEAD) this.resume?.();
    const isSecondHalf = key === '\n' && this.wasReturn;
    this.wasReturn = key === '\r';
    if (isSecondHalf) return this.next();
    return key && /^[\r\n]/.test(key) ? KEY.enter : key;
  }

  close(): void {
    this.hasEnded = true;
    this.wake?.();
  }

  private async readAhead(input: AsyncIterable<string>): Promise<void> {
    for await (const text of input) {
      const interrupt = this.isWorking ? text.lastIndexOf(KEY.interrupt) : -1;
      this.ahead = interrupt < 0 ? this.ahead + text : text.slice(interrupt + 1);
      if (interrupt >= 0) this.onInterrupt();
      this.wake?.();
      if (this.ahead.length >= MOST_AHEAD)
        await new Promise<void>((resolve) => (this.resume = resolve));
    }
  }
}
