// What outlasts a reload, and no more than the tab. A browser may refuse it, or have no room.

export function recall<T>(name: string): T | undefined {
  try {
    return (JSON.parse(sessionStorage.getItem(name) ?? 'null') as T | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Returns whether it is kept. If not, neither is what had the name before. */
export function keep(name: string, value: unknown): boolean {
  try {
    sessionStorage.removeItem(name);
    if (value !== undefined) sessionStorage.setItem(name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
