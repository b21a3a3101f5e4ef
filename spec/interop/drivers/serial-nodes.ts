import { existsSync, readdirSync } from 'node:fs';

/** Where Debian's Chromium looks for policies. */
export const CHROMIUM_SETTINGS = '/etc/chromium';

/** The device nodes of the serial ports that the kernel lists. Chromium offers these, and never a pty. */
export function serialNodes() {
  const names = existsSync('/sys/class/tty') ? readdirSync('/sys/class/tty') : [];
  return names
    .filter((name) => existsSync(`/sys/class/tty/${name}/device`) || name.startsWith('rfcomm'))
    .map((name) => `/dev/${name}`)
    .filter((node) => existsSync(node));
}
