import type { Page } from 'playwright-core';

export const button = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true });
export const link = (page: Page, name: string | RegExp) =>
  page.getByRole('link', { name, exact: true });
export const field = (page: Page, name: string) => page.getByLabel(name, { exact: true });
export const rows = (page: Page, list: string) =>
  page.getByRole('table', { name: list }).locator('tbody td:first-child');

/** What a screen reader tells of a field, after its name. */
export const notesOf = async (page: Page, name: string) =>
  page.locator(`[id="${await field(page, name).getAttribute('aria-describedby')}"]`);

export async function review(page: Page) {
  await link(page, 'Review and commit').click();
  await page.getByRole('article').first().waitFor();
}

export async function commit(page: Page) {
  await button(page, /^Commit/).click();
  await page.getByText(/^Committed/).waitFor();
}
