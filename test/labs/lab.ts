import { isDeepStrictEqual } from 'node:util';
import { Rig } from '../rig/rig.js';
import { waitFor } from '../rig/wait.js';
import type { Need } from '../support/needs.js';

/** What a NAME.lab.ts file exports as `lab`. */
export interface LabScript {
  readonly summary: string;
  readonly needs: readonly Need[];
  run(lab: Lab): Promise<void>;
}

/** Tells the story of a lab as it happens. A check that fails throws, and ends the lab. */
export class Lab {
  readonly rig = new Rig();
  #steps = 0;

  constructor(private readonly print: (line: string) => void) {}

  step(title: string): void {
    this.print(`\n${++this.#steps}. ${title}`);
  }

  /** Shows a command or its output. */
  show(text: string): void {
    this.print(text.trimEnd().replace(/^/gm, '     '));
  }

  check(claim: string, actual: unknown, expected: unknown = true): void {
    if (!isDeepStrictEqual(actual, expected)) {
      const [wanted, got] = [expected, actual].map((value) => JSON.stringify(value));
      throw new Error(`It is not so that ${claim}: expected ${wanted}, got ${got}`);
    }
    this.print(`   ok: ${claim}`);
  }

  /** Checks a claim that takes a while to come true. */
  async eventually(claim: string, probe: () => unknown): Promise<void> {
    await waitFor(`"${claim}"`, probe);
    this.print(`   ok: ${claim}`);
  }
}

/** Runs a lab and cleans up, whatever happens. */
export async function runLab(script: LabScript, lab: Lab): Promise<void> {
  try {
    await script.run(lab);
  } finally {
    await lab.rig.close();
  }
}

/** Runs a lab for a test, and returns the lines that it would have printed. */
export async function transcriptOf(script: LabScript): Promise<string[]> {
  const lines: string[] = [];
  await runLab(script, new Lab((line) => lines.push(line)));
  return lines;
}
