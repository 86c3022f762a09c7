import { type Diagnostic, throwIfAny, YangError } from '../error.js';
import type { SourcePosition } from './position.js';
import { closestName, didYouMean } from '../suggest.js';
import { MAX_ERRORS } from './limits.js';
import type { Relaxation } from './relaxation.js';
import type { Statement } from './statement.js';

const LONGEST_QUOTE = 120;

interface Details extends Pick<Diagnostic, 'value' | 'expected' | 'suggestion'> {
  /** A last sentence that does not make the fault another one, such as where it was first met. */
  readonly note?: string;
}

export type Place = Statement | SourcePosition;

export function quote(text: string): string {
  return `"${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text}"`;
}

/** Where a statement stands, for a message that points at another. */
export function locate({ position: { file, line } }: Statement): string {
  return file === undefined ? `line ${line}` : `${file}:${line}`;
}

/** Collects faults, so that one run finds them all. A statement is marked at its argument. */
export class Problems {
  /** By place and message: a fault in a grouping is met once for each use. */
  private readonly found = new Map<string, Diagnostic>();

  /** For what is probably a mistake, but does not make a module invalid. */
  readonly warnings: Problems;

  private readonly borne = new Map<Relaxation['kind'], Problems>();

  constructor(
    private readonly fatal = true,
    readonly isLenient = false,
  ) {
    this.warnings = fatal ? new Problems(false) : this;
  }

  /** For a fault that a lenient compilation bears. Whoever reports it carries on without the statement. */
  bearable(kind: Relaxation['kind']): Problems {
    if (!this.isLenient) return this;
    const problems = this.borne.get(kind) ?? new Problems(false);
    this.borne.set(kind, problems);
    return problems;
  }

  get relaxations(): Relaxation[] {
    return [...this.borne].flatMap(([kind, problems]) =>
      problems.sorted().map(({ message, position }) => ({ kind, message, position })),
    );
  }

  add(place: Place | undefined, message: string, { note = '', ...details }: Details = {}): void {
    if (this.found.size >= MAX_ERRORS) return;
    const position = positionOf(place);
    const key = `${position?.file}:${position?.line}:${position?.column}:${message}`;
    if (this.found.has(key)) return;
    this.found.set(key, { tag: 'invalid-value', message: message + note, position, ...details });
    if (this.found.size < MAX_ERRORS || !this.fatal) return;
    throw this.refusal(undefined, `Stopped after ${MAX_ERRORS} errors.`);
  }

  /** A name that is not among `known`, with the one that was probably meant. */
  addUnknown(
    place: Place | undefined,
    message: string,
    name: string,
    known: Iterable<string>,
    note?: string,
  ): void {
    const suggestion = this.found.size < MAX_ERRORS ? closestName(name, known) : undefined;
    this.add(place, message + didYouMean(suggestion), { value: name, suggestion, note });
  }

  /** Runs `work`. If that throws a `YangError`, its faults are recorded, by default at `place`. */
  attempt<T>(place: Place | undefined, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      for (const { position, message } of error.diagnostics) this.add(position ?? place, message);
      return undefined;
    }
  }

  /** The error to throw when a limit is passed: what was found so far, then this. */
  refusal(place: Place | undefined, message: string): YangError {
    const last: Diagnostic = { tag: 'too-big', message, position: positionOf(place) };
    const [earliest, ...others] = this.sorted();
    return earliest ? new YangError(earliest, [...others, last]) : new YangError(last);
  }

  throwIfAny(): void {
    throwIfAny(this.sorted());
  }

  sorted(): Diagnostic[] {
    return [...this.found.values()].sort(
      ({ position: a }, { position: b }) =>
        (a?.file ?? '').localeCompare(b?.file ?? '') ||
        (a?.line ?? 0) - (b?.line ?? 0) ||
        (a?.column ?? 0) - (b?.column ?? 0),
    );
  }
}

function positionOf(place: Place | undefined): SourcePosition | undefined {
  return place && 'keyword' in place ? (place.argumentPosition ?? place.position) : place;
}
