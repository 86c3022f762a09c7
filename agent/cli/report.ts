// Renders diagnostics for every command: for people on standard error, or for programs on standard output.
import { statSync } from 'node:fs';
import { formatPath } from '../../yang/data/path.js';
import type { Diagnostic } from '../../yang/error.js';
import type { SourcePosition } from '../../yang/syntax/position.js';
import { readText } from '../../yang/files/read-text.js';
import { problemOf } from '../../yang/problem.js';
import { documentOf, terminalSafe } from './output.js';
import type { Finding, Outcome } from './reports/findings.js';
import { annotationsOf } from './reports/github.js';
import { junitOf } from './reports/junit.js';
import { sarifOf } from './reports/sarif.js';

export const PLAIN_FORMATS = ['text', 'json', 'yaml'] as const;
export const REPORT_FORMATS = [...PLAIN_FORMATS, 'sarif', 'junit', 'github'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

const verdictOf = ({ findings }: Outcome) => ({
  valid: findings.every(({ severity }) => severity !== 'error'),
  diagnostics: findings,
});

const RENDERERS: Record<Exclude<ReportFormat, 'text'>, (outcome: Outcome) => string> = {
  json: (outcome) => documentOf(verdictOf(outcome), 'json'),
  yaml: (outcome) => documentOf(verdictOf(outcome), 'yaml'),
  sarif: (outcome) => documentOf(sarifOf(outcome), 'json'),
  junit: junitOf,
  github: annotationsOf,
};

/** That of `diff` may name an edit, whose faults are told in words. */
export const reportFormatOf = (format: unknown): ReportFormat =>
  REPORT_FORMATS.find((each) => each === format) ?? 'text';

export interface ReportOptions {
  readonly format?: ReportFormat;
  readonly warnings?: readonly Diagnostic[];
  /** By `position.file`, the texts that cannot be read again, such as standard input. */
  readonly texts?: ReadonlyMap<string, string>;
  /** All that were looked at. */
  readonly files?: readonly string[];
  /** What could not be done. People have been told already: see `tellFailure`. */
  readonly failures?: readonly Finding[];
}

type Severity = 'error' | 'warning';

const EXCERPT_WIDTH = 120;

/** As text it prints nothing when there is nothing to say; otherwise, always one document. */
export function report(errors: readonly Diagnostic[], options: ReportOptions = {}): void {
  const { format = 'text', warnings = [], texts, files = [], failures = [] } = options;
  const entries = [
    ...warnings.map((warning) => ['warning', warning] as const),
    ...errors.map((error) => ['error', error] as const),
  ];
  if (format !== 'text') {
    const findings = entries.map(([severity, each]) => ({ severity, ...problemOf(each) }));
    const complete = {
      findings: [...findings, ...failures],
      files,
      isComplete: failures.length === 0,
    };
    process.stdout.write(RENDERERS[format](complete));
  } else if (entries.length > 0) {
    const lineAt = lineReader(texts);
    const blocks = entries.map(([severity, diagnostic]) => toText(severity, diagnostic, lineAt));
    if (errors.length > 1) blocks.push(`${errors.length} errors`);
    process.stderr.write(`${blocks.join('\n')}\n`);
  }
}

function toText(
  severity: Severity,
  { message, position, path }: Diagnostic,
  lineAt: (position: SourcePosition) => string | undefined,
): string {
  const place = position && [position.file ?? '<input>', position.line, position.column].join(':');
  const lines = [`${place ? `${place}: ` : ''}${severity}: ${message}`];
  if (path?.length) lines.push(`  path: ${formatPath(path)}`);
  const source = position && lineAt(position);
  if (source) lines.push(...excerpt(source, position));
  return lines.map(terminalSafe).join('\n');
}

/** The line, or the part of a long one around the fault, and a caret under the column. */
function excerpt(source: string, { line, column }: SourcePosition): string[] {
  const start = column > EXCERPT_WIDTH - 20 ? column - EXCERPT_WIDTH / 2 : 0;
  const end = start + EXCERPT_WIDTH;
  const show = (text: string) => terminalSafe(text.replaceAll('\t', '    '));
  const before = (start > 0 ? '...' : '') + show(source.slice(start, column - 1));
  const after = show(source.slice(column - 1, end)) + (end < source.length ? '...' : '');
  const gutter = String(line).padStart(5);
  const indent = ' '.repeat(Array.from(before).length);
  return [`${gutter} | ${before}${after}`, `${' '.repeat(gutter.length)} | ${indent}^`];
}

function lineReader(texts: ReportOptions['texts']) {
  const files = new Map<string, string[]>();
  return ({ file, line }: SourcePosition) => {
    if (file === undefined) return undefined;
    const lines = files.get(file) ?? (texts?.get(file) ?? readAgain(file)).split(/\r\n?|\n/);
    files.set(file, lines);
    return lines[line - 1];
  };
}

/** Empty for a pipe, which was read to its end, and for a file that is gone or is not text. */
function readAgain(file: string): string {
  try {
    return statSync(file).isFile() ? readText(file) : '';
  } catch {
    return '';
  }
}
