import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

const candidates = process.env.CHROMIUM
  ? [process.env.CHROMIUM]
  : (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));

/** The browser named by CHROMIUM, or else the first on the PATH. Tests that need it skip when there is none. */
export const chromiumPath = candidates.find((path) => existsSync(path));

export const launchOptions = { executablePath: chromiumPath, args: ['--disable-quic'] };

export async function launchChromium(args = []) {
  const { chromium } = await import('playwright');
  return chromium.launch({ ...launchOptions, args: [...launchOptions.args, ...args] });
}
