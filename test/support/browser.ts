import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { expect, test } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const OFFLINE = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

const executablePath =
  process.env.TAILWATCH_TEST_CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

interface Fixtures {
  browser: Browser | undefined;
  /** Opens an HTML file, with an optional `#address`, and waits until its charts are drawn. */
  open: (file: string, options?: BrowserContextOptions & { address?: string }) => Promise<Page>;
}

export const chartsDrawn = (page: Page) =>
  page.waitForFunction(() => !document.querySelector('[aria-busy="true"], .chart:empty'));

/**
 * A test in headless Chromium. It skips, and says why, when there is none. It fails if a page makes a request, opens a
 * dialog, logs an error or shows NaN.
 */
export const browserTest = test.extend<Fixtures>({
  browser: [
    // eslint-disable-next-line no-empty-pattern -- vitest reads a fixture's dependencies from this pattern
    async ({}, use) => {
      const browser = executablePath ? await chromium.launch({ executablePath, args: OFFLINE }) : undefined;
      await use(browser);
      await browser?.close();
    },
    { scope: 'file' },
  ],
  open: async ({ browser, skip }, use) => {
    if (!browser) return skip('there is no Chromium on PATH, and TAILWATCH_TEST_CHROMIUM is not set');
    const pages: Page[] = [];
    const faults: string[] = [];
    await use(async (file, { address = '', ...options } = {}) => {
      const url = pathToFileURL(file).href;
      const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 900 }, ...options });
      pages.push(page);
      page.setDefaultTimeout(60_000);
      page.on('pageerror', (error) => faults.push(String(error)));
      page.on('console', (entry) => ['error', 'warning'].includes(entry.type()) && faults.push(entry.text()));
      page.on(
        'request',
        (request) => [url, 'data:'].some((own) => request.url().startsWith(own)) || faults.push(request.url()),
      );
      page.on('dialog', (dialog) => faults.push(dialog.message()) && dialog.dismiss());
      await page.goto(url + address);
      await chartsDrawn(page);
      return page;
    });
    for (const page of pages) {
      const markup = await page.evaluate(() =>
        document.querySelector('main')!.innerHTML.replace(/<script.*?<\/script>/gs, ''),
      );
      faults.push(...(markup.match(/.{0,40}(\bNaN|undefined|Infinity|\[object).{0,40}/g) ?? []));
      await page.close();
    }
    expect(faults).toEqual([]);
  },
});
