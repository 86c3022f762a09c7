// The replay log on disk: two files of JSON lines, of which the older goes when the newer is full.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../yang/error.js';
import type { Log } from '../log.js';

const FORMAT = 1;
/** A header is padded to this, so that it can be rewritten in place on a full disk. */
const HEADER_BYTES = 96;

interface Header {
  readonly format: number;
  readonly createdAt: number;
  /** The time of the last event that is not there. */
  readonly agedAt?: number;
  /** An event could not be written, so those before it are no whole record. */
  readonly hasGap?: boolean;
}

export interface LoggedLine {
  readonly time: number;
  readonly line: string;
}

export interface ReplayFilesOptions {
  readonly directory: string;
  readonly mostBytes: number;
  readonly log: Log;
}

/** It is written without waiting for the disk: it outlives the agent, and not a loss of power. */
export class ReplayFiles {
  readonly createdAt: number;
  private readonly newer: string;
  private readonly older: string;
  private file: number | undefined;
  private bytes = 0;
  /** Of the last event that was given, whether or not it could be written. */
  private lastTime: number | undefined;
  private hasGap = false;

  /** `found` is given what earlier runs left, oldest first. */
  constructor(
    private readonly options: ReplayFilesOptions,
    found: (lines: readonly LoggedLine[], agedAt: number | undefined) => void,
  ) {
    this.newer = join(options.directory, 'replay.jsonl');
    this.older = join(options.directory, 'replay.old.jsonl');
    const newer = readPart(this.newer);
    const older = newer && !newer.hasGap ? readPart(this.older) : undefined;
    const lines = [...(older?.lines ?? []), ...(newer?.lines ?? [])];
    const { agedAt } = older ?? newer ?? {};
    this.createdAt = newer?.createdAt ?? Date.now();
    this.lastTime = lines.at(-1)?.time ?? agedAt;
    found(lines, agedAt);
    this.writing(() => (newer && !newer.hasGap ? this.reopen(newer.isCut) : this.begin(false)));
  }

  append({ time, line }: LoggedLine): void {
    const text = Buffer.from(`${line}\n`);
    const room = this.options.mostBytes / 2;
    if (HEADER_BYTES + text.length > room) {
      this.lastTime = time;
      return this.writing(() => this.begin(false));
    }
    this.writing(() => {
      if (this.hasGap || this.bytes + text.length > room) this.begin(!this.hasGap);
      this.write(text);
    }, time);
    this.lastTime = time;
  }

  close(): void {
    if (this.file !== undefined) fs.closeSync(this.file);
    this.file = undefined;
  }

  private reopen(isCut: boolean): void {
    this.file = fs.openSync(this.newer, 'r+');
    this.bytes = fs.fstatSync(this.file).size;
    if (isCut) this.write(Buffer.from('\n'));
  }

  private begin(keepsNewer: boolean): void {
    if (keepsNewer) fs.renameSync(this.newer, this.older);
    else fs.rmSync(this.older, { force: true });
    this.close();
    this.file = fs.openSync(this.newer, 'w', 0o600);
    this.bytes = 0;
    this.write(this.header({ agedAt: this.lastTime }));
    this.hasGap = false;
  }

  private write(text: Buffer): void {
    const written = fs.writeSync(this.file as number, text, 0, text.length, this.bytes);
    if (written < text.length) throw new Error('no space left on device');
    this.bytes += written;
  }

  private header(fields: Partial<Header>): Buffer {
    const text = JSON.stringify({ format: FORMAT, createdAt: this.createdAt, ...fields });
    return Buffer.from(`${text.padEnd(HEADER_BYTES - 1)}\n`);
  }

  /** A later start must not replay around an event that is missing. */
  private writing(work: () => void, agedAt = this.lastTime): void {
    try {
      work();
    } catch (error) {
      const fields = { file: this.newer, reason: messageOf(error) };
      if (!this.hasGap)
        this.options.log.warn(fields, 'events will not be replayed after a restart');
      this.hasGap = true;
      try {
        fs.writeSync(
          this.file as number,
          this.header({ agedAt, hasGap: true }),
          0,
          HEADER_BYTES,
          0,
        );
      } catch {
        // Without a header, the next start begins a new log.
      }
    }
  }
}

const TIME_OF_LINE = /^\{"time":(\d+),.*\}$/s;

interface Part extends Header {
  readonly lines: readonly LoggedLine[];
  /** A crash has cut its last line short. */
  readonly isCut: boolean;
}

/** Undefined if it is missing, damaged or of another format. */
function readPart(path: string): Part | undefined {
  try {
    const [first = '', ...rest] = fs.readFileSync(path, 'utf8').split('\n');
    const header = JSON.parse(first) as Header;
    if (header.format !== FORMAT || !Number.isFinite(header.createdAt)) return undefined;
    const lines = (header.hasGap ? [] : rest).flatMap((line) => {
      const time = TIME_OF_LINE.exec(line)?.[1];
      return time ? { time: Number(time), line } : [];
    });
    return { ...header, lines, isCut: rest.at(-1) !== '' };
  } catch {
    return undefined;
  }
}
