/** Headless Chromium, and a static server on loopback for it to visit. */
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';

/** From `CHROMIUM`, or the PATH; undefined when there is none. */
export const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));

export const NO_CHROMIUM = 'needs Chromium on the PATH, or its path in CHROMIUM';

export const ISOLATED = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };

const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

export async function launch(args = []) {
  if (!executablePath) throw new Error(NO_CHROMIUM);
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath, args: [...OFFLINE, ...args] });
}

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };

/** Serves the files under `root` with `headers`, and notes the paths that were asked for. */
export async function serve(root, headers = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const path = join(root, pathname === '/' ? 'index.html' : pathname);
    const body = await readFile(path).catch(() => undefined);
    requests.push(pathname);
    response.writeHead(body ? 200 : 404, { 'content-type': TYPES[extname(path)] ?? 'text/plain', ...headers });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/`, requests, close };
}

/** Opens a page, and returns what its script's promise `globalThis.report` comes to. */
export async function reportOf(browser, url) {
  const page = await browser.newPage();
  try {
    const failure = new Promise((_, reject) => page.on('pageerror', reject));
    const visit = async () => {
      await page.goto(url);
      for (;;) {
        const report = await page.evaluate('globalThis.report');
        if (report) return report;
        await page.waitForTimeout(50);
      }
    };
    return await Promise.race([visit(), failure]);
  } finally {
    await page.close();
  }
}
