// What `apply` writes to standard output.
import type { RpcErrorDetail } from '../../../client/index.js';
import {
  type Difference,
  differenceOf,
  writeChanges,
} from '../../../yang/document/write-changes.js';
import { messageOf, YangError } from '../../../yang/error.js';
import { problemsOf } from '../../../yang/problem.js';
import { paint, type Style, styled, wantsColour } from '../../shell/output/line.js';
import { describeSystemError } from '../exit-status.js';
import { documentOf, print } from '../output.js';
import type { Plan } from './plan-changes.js';

export interface ApplyReport {
  planned(plan: Plan): Promise<void> | void;
  applied?(): void;
  refused?(errors: readonly RpcErrorDetail[]): void;
  failed?(error: unknown): void;
  end?(): Promise<void>;
}

const STYLES: Readonly<Record<string, Style>> = { '+': 'good', '-': 'bad' };

export const textReport: ApplyReport = { planned: (plan) => print(diffLines(plan)) };

function* diffLines({ schema, changes }: Plan): Generator<string, void> {
  const hasColour = process.stdout.isTTY && wantsColour(process.env);
  for (const line of writeChanges(schema, changes, 'text'))
    yield `${paint(styled(STYLES[line.charAt(0)] ?? 'warn', line.slice(0, -1)), hasColour)}\n`;
}

/** One document, however the command ends. */
export class DocumentReport implements ApplyReport {
  private changes: Difference[] = [];
  private isApplied = false;
  private errors: object[] = [];

  constructor(private readonly format: 'json' | 'yaml') {}

  planned({ changes }: Plan): void {
    this.changes = changes.map(differenceOf);
  }

  applied(): void {
    this.isApplied = true;
  }

  refused(errors: readonly RpcErrorDetail[]): void {
    this.errors = errors.map(({ tag, appTag, message, path }) => ({ tag, appTag, message, path }));
  }

  failed(error: unknown): void {
    this.errors =
      error instanceof YangError
        ? problemsOf(error)
        : [{ message: describeSystemError(error) ?? messageOf(error) }];
  }

  end(): Promise<void> {
    const { changes, isApplied: applied, errors } = this;
    const document = { changed: changes.length > 0, applied, changes, errors };
    return print([documentOf(document, this.format)]);
  }
}
