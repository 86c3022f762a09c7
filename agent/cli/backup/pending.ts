export function warnOfPending(confirmed: number | undefined): void {
  if (confirmed === undefined) return;
  const state = confirmed > 0 ? `as of commit ${confirmed}` : 'from before the first commit';
  console.error(
    `warning: A confirmed commit is pending, and is left out: this is the configuration ${state}.`,
  );
}
