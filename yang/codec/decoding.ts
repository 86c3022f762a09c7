import type { Branch } from '../data/tree.js';
import type { DataPath } from '../data/path.js';
import { type Diagnostic, throwIfAny } from '../error.js';
import type { Schema } from '../schema/schema.js';
import { MAX_ERRORS } from './limits.js';
import type { Origin } from './origin.js';
import type { Meter } from '../meter.js';

export type Encoding = 'xml' | 'json';

/** Where in the input a node starts. Plain objects have no places. */
export type Place = { readonly line: number; readonly column: number } | undefined;

/** The places of a branch and of its children that are not branches, by `annotationTarget`. */
export type Places = Map<Branch, Map<string, Place>>;

export type Fault = Omit<Diagnostic, 'path' | 'position'>;

export interface DecodeOptions {
  /** Refuses state data, and leaves out the values that are tagged as defaults (RFC 6243). */
  readonly configOnly?: boolean;
  /** The data was stored, perhaps under other modules: see `Rejection.isDangling`. */
  readonly isStored?: boolean;
  /** Takes a JSON list or leaf-list of one entry without its array, as RESTCONF scripts send it. */
  readonly bareEntries?: boolean;
  /** For the positions of diagnostics. */
  readonly file?: string;
  readonly origin?: Origin;
  readonly maxDepth?: number;
  readonly maxErrors?: number;
  /** The most elements or JSON values in one anydata or anyxml node. */
  readonly maxAnyNodes?: number;
  readonly meter?: Meter;
  /** Is shown the path of a node now and then as a large input is read, and ends that by throwing. */
  readonly inspect?: (path: DataPath) => void;
}

const BYTES_BETWEEN_SAMPLES = 2 ** 20;

/** One run of a decoder. It notes each fault and goes on, so that all are reported together. */
export class Decoding implements Meter {
  /** Filled if it is set. */
  places: Places | undefined;
  private readonly faults: (() => Diagnostic)[] = [];
  private bytesSinceSample = 0;

  constructor(
    readonly schema: Schema,
    public options: DecodeOptions = {},
  ) {}

  /** For a run that was begun before its file was known. */
  readFrom(origin: Origin | undefined): void {
    if (origin) this.options = { ...this.options, origin };
  }

  get hasFailed(): boolean {
    return this.faults.length > 0;
  }

  /** Once it is, further faults are dropped, and need not be described. */
  get isFull(): boolean {
    return this.faults.length >= (this.options.maxErrors ?? MAX_ERRORS);
  }

  /** Read them when the input has ended. */
  get diagnostics(): Diagnostic[] {
    return this.faults.map((describe) => describe());
  }

  /** The path is asked for later, since the keys of an entry may follow the fault. */
  report(fault: Fault, place: Place, pathOf?: () => DataPath): void {
    if (this.isFull) return;
    const position = place && { file: this.options.file, line: place.line, column: place.column };
    this.faults.push(() => {
      const path = pathOf?.();
      return { ...fault, ...(path?.length ? { path } : {}), ...(position && { position }) };
    });
  }

  charge(bytes: number): void {
    this.bytesSinceSample += bytes;
    this.options.meter?.charge(bytes);
  }

  /** Offers a node to `inspect`. */
  sample(pathOf: () => DataPath): void {
    if (this.bytesSinceSample < BYTES_BETWEEN_SAMPLES) return;
    this.bytesSinceSample = 0;
    this.options.inspect?.(pathOf());
  }

  throwIfFailed(): void {
    throwIfAny(this.diagnostics);
  }
}
