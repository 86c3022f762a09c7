/** An entry of `errors` (RFC 8040 7.1), with the edit that it is about (RFC 8072 2.3). */
export interface ReportedError {
  readonly 'error-tag': string;
  readonly 'error-path'?: string;
  readonly 'error-message'?: string;
  readonly editId?: string;
}

interface Errors {
  readonly error: readonly ReportedError[];
}

interface ErrorBody {
  readonly 'ietf-restconf:errors'?: Errors;
  readonly 'ietf-yang-patch:yang-patch-status'?: {
    readonly errors?: Errors;
    readonly 'edit-status'?: { readonly edit: readonly { 'edit-id': string; errors?: Errors }[] };
  };
}

export const sentenceOf = (error: ReportedError) => error['error-message'] ?? error['error-tag'];

/** The agent answered, with an error. */
export class Refusal extends Error {
  private constructor(
    readonly status: number,
    readonly errors: readonly ReportedError[],
  ) {
    super(errors.map(sentenceOf).join(' ') || `The server answered with status ${status}.`);
  }

  static async from(response: Response): Promise<Refusal> {
    // A proxy's error is not JSON.
    const body = (await response.json().catch(() => ({}))) as ErrorBody;
    const patch = body['ietf-yang-patch:yang-patch-status'];
    const general = (body['ietf-restconf:errors'] ?? patch?.errors)?.error ?? [];
    const ofEdits = (patch?.['edit-status']?.edit ?? []).flatMap(
      (edit) => edit.errors?.error.map((error) => ({ ...error, editId: edit['edit-id'] })) ?? [],
    );
    return new Refusal(response.status, [...general, ...ofEdits]);
  }
}
