/** The named types of one generated file, in the order of their first use. */
export class Declarations {
  /** With the names that the file itself needs. */
  private readonly taken = new Set(['Data', 'Model', 'Record']);
  private readonly namesBySubject = new Map<unknown, Map<string, string>>();
  readonly texts: string[] = [];

  /** Returns the type's name. A subject that already has this very type is not declared again. */
  declare(subject: unknown, wantedName: string, type: string, comment = ''): string {
    const names = this.namesBySubject.get(subject) ?? new Map<string, string>();
    this.namesBySubject.set(subject, names);
    const known = names.get(type);
    if (known) return known;
    const name = this.claim(/^[A-Z]/.test(wantedName) ? wantedName : `_${wantedName}`);
    names.set(type, name);
    this.texts.push(comment + declaration(name, type));
    return name;
  }

  private claim(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.taken.has(name); count++) name = `${wanted}${count}`;
    this.taken.add(name);
    return name;
  }
}

export function declaration(name: string, type: string): string {
  const isOneObject = type.startsWith('{') && type.indexOf('\n}') === type.length - 2;
  if (isOneObject) return `export interface ${name} ${type}`;
  return `export type ${name} =${type.startsWith('\n') ? '' : ' '}${type};`;
}
