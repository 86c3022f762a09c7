import type { Restriction } from './restrictions.js';

export interface RejectionDetails {
  readonly expected?: string;
  readonly suggestion?: string;
  readonly appTag?: string;
  /** The model's own `error-message`, which the protocols pass on as it is (RFC 7950 8.3.1). */
  readonly modelMessage?: string;
}

export interface Explanation extends Pick<RejectionDetails, 'expected' | 'suggestion'> {
  readonly message: string;
  /** The sentence of the message that says how to mend it. */
  readonly advice?: string;
  /** The statement that is broken, which may bring its own message (RFC 7950 7.5.4). */
  readonly restriction?: Restriction;
}

/**
 * Why a value was refused. A union tries its members in turn, so this is returned and not thrown,
 * and is put into words only if somebody asks.
 */
export class Rejection {
  private known: Explanation | undefined;

  constructor(
    private readonly explain: () => Explanation,
    /** The value is well-formed, but names what the schema lacks. A store may hold it and keep it. */
    readonly isDangling = false,
  ) {}

  get explanation(): Explanation {
    return (this.known ??= this.explain());
  }

  get message(): string {
    return this.explanation.message;
  }

  get details(): RejectionDetails {
    const { expected, suggestion, restriction } = this.explanation;
    const { errorAppTag: appTag, errorMessage: modelMessage } = restriction ?? {};
    return { expected, suggestion, appTag, modelMessage };
  }
}
