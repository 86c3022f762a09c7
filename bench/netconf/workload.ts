import { join } from 'node:path';

export const LINES_MODULE = join(import.meta.dirname, 'bench-lines.yang');
export const REPAIRS_MODULE = join(import.meta.dirname, 'bench-repairs.yang');
export const LINES = 'urn:example:bench-lines';

const PLANS = 16;

export const access = (content: string) => `<access xmlns="${LINES}">${content}</access>`;
export const repairs = (content: string) =>
  `<repairs xmlns="urn:example:bench-repairs">${content}</repairs>`;
export const plan = (name: string) => `<plan><name>${name}</name></plan>`;

export function line(number: number): string {
  const bytes = [number >> 16, number >> 8, number].map((byte) => byte & 255);
  const modem = bytes.map((byte) => byte.toString(16).padStart(2, '0')).join(':');
  return (
    `<line><number>${number}</number><modem>02:00:00:${modem}</modem>` +
    `<address>10.${bytes.join('.')}</address><tag>${(number % 4094) + 1}</tag>` +
    `<plan>plan-${number % PLANS}</plan><floor>1000</floor><rate>${2000 + (number % 1000)}</rate>` +
    `<note>the line of customer number ${number}</note></line>`
  );
}

const numbered = (count: number, entry: (number: number) => string) =>
  Array.from({ length: count }, (_, index) => entry(index + 1)).join('');

export const allLines = (size: number) =>
  access(numbered(PLANS, (number) => plan(`plan-${number - 1}`)) + numbered(size, line));

export const allRepairs = (size: number) =>
  repairs(
    numbered(size, (number) => `<job><line>${number}</line><test-rate>1500</test-rate></job>`),
  );

/** Walks over the list in long strides, with a rate that was never set before. */
export class Picker {
  private count = 0;

  constructor(private readonly size: number) {}

  next(): { number: number; rate: number } {
    this.count++;
    return { number: ((this.count * 104_729) % this.size) + 1, rate: 5000 + this.count };
  }

  /** An edit of one leaf. */
  rateChange(): string {
    const { number, rate } = this.next();
    return access(`<line><number>${number}</number><rate>${rate}</rate></line>`);
  }
}
