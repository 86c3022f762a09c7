import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { type Need, program, PYTHON } from '../support/needs.js';
import type { Child } from './child.js';
import type { Namespace } from './namespace.js';

export const WIRE_NEEDS: readonly Need[] = [program(PYTHON, 'python3')];

export interface CapturedFrame {
  /** The kernel's time stamp, in milliseconds since the epoch. */
  readonly time: number;
  readonly outgoing: boolean;
  /** From the Ethernet header on. */
  readonly bytes: Buffer;
}

/** Captures and injects the frames of a link, with none of the product's code. */
export class Wire {
  /** Everything seen so far, except what `send` sent. */
  readonly frames: CapturedFrame[] = [];

  private constructor(private readonly tap: Child) {
    createInterface(tap.process.stdout).on('line', (line) => {
      const [seconds, direction, hex = ''] = line.split(' ');
      const bytes = Buffer.from(hex, 'hex');
      this.frames.push({ time: Number(seconds) * 1000, outgoing: direction === 'out', bytes });
    });
  }

  /** No frame is missed once this returns. */
  static async open(namespace: Namespace, link: string, etherType?: number): Promise<Wire> {
    const only = etherType?.toString(16).padStart(4, '0') ?? '';
    const tap = namespace.spawn([PYTHON, '-IS', join(import.meta.dirname, 'wire.py'), link, only]);
    const wire = new Wire(tap);
    await tap.printed(/ready/);
    return wire;
  }

  send(...frames: Buffer[]): void {
    this.tap.process.stdin.write(frames.map((frame) => `${frame.toString('hex')}\n`).join(''));
  }

  /** Ends the capture, once what has arrived is in `frames`. */
  async close(): Promise<void> {
    await this.tap.output();
  }
}
