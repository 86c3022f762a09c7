type LogMethod = (fields: object, message: string) => void;

/** A structured log. Users' text belongs in the fields, never in the message. */
export interface Log {
  readonly debug: LogMethod;
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
}
