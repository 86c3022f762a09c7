import { basename } from 'node:path';
import { type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver/node.js';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Problem } from '../../yang/problem.js';
import type { Verdict } from './checker.js';

const TOKEN = /"[^"\n]*"|'[^'\n]*'|<?[^\s;,<>{}]+|./y;

/** A fault in another file, such as an import, is shown at the top of this one. */
export function diagnosticsOf(
  { errors, warnings }: Verdict,
  document: TextDocument,
  own: string,
): Diagnostic[] {
  const diagnosticOf = (
    severity: DiagnosticSeverity,
    { file = own, line = 1, column = 1, ...problem }: Problem,
  ) => {
    const start = file === own ? document.offsetAt({ line: line - 1, character: column - 1 }) : 0;
    TOKEN.lastIndex = start;
    const end = start + (TOKEN.exec(document.getText())?.[0].length ?? 0);
    const place = file === own ? '' : `${basename(file)}:${line}: `;
    const range = { start: document.positionAt(start), end: document.positionAt(end) };
    return {
      severity,
      range,
      source: 'yangway',
      code: problem.appTag ?? problem.tag,
      message: place + problem.message,
    };
  };
  return [
    ...errors.map((each) => diagnosticOf(DiagnosticSeverity.Error, each)),
    ...warnings
      .filter(({ file }) => file === own)
      .map((each) => diagnosticOf(DiagnosticSeverity.Warning, each)),
  ];
}

/** Checks one document at a time, the one that was edited last first, and each only as it is now. */
export class CheckQueue {
  private readonly waiting: string[] = [];
  private isBusy = false;

  constructor(private readonly check: (uri: string) => Promise<void>) {}

  add(...uris: string[]): void {
    const others = this.waiting.splice(0).filter((uri) => !uris.includes(uri));
    this.waiting.push(...new Set(uris), ...others);
    if (!this.isBusy) void this.work();
  }

  private async work(): Promise<void> {
    this.isBusy = true;
    for (let uri; (uri = this.waiting.shift());) await this.check(uri);
    this.isBusy = false;
  }
}
