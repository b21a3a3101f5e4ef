import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

function find(names) {
  const candidates = process.env.CHROMIUM
    ? [process.env.CHROMIUM]
    : (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  return candidates.find((path) => existsSync(path));
}

/** The browser named by CHROMIUM, or else the first on the PATH. Tests that need it skip when there is none. */
export const chromiumPath = find(NAMES);

/** The same engine without the browser around it, which opens a page in a quarter of the time. */
export const lightChromiumPath = find(['chromium-headless-shell']) ?? chromiumPath;

export const launchOptions = { executablePath: chromiumPath, args: ['--disable-quic'] };

export async function launchChromium(args = []) {
  const { chromium } = await import('playwright');
  return chromium.launch({ ...launchOptions, args: [...launchOptions.args, ...args] });
}
