import { hasMethod, wrongType } from '../../core/checks.js';
import { I2CException } from '../i2c-exception.js';

/** A bus's own `wait`, lent to the object that talks to its device. */
export type Wait = <T>(call: () => Promise<T>, state: string, timeout?: number) => Promise<T>;

/** What a link to a device needs of its bus. */
export interface Deadlines {
  readonly wait: Wait;
  readonly timeout: number;
}

/** Returns `device` if it has `method`, by which objects of the class called `name` are known. */
export function checkDevice<T>(device: T, method: keyof T, name: string): T {
  if (hasMethod<T>(device, method)) return device;
  throw wrongType('device', name, device);
}

/** The browser's `navigator.hid`, `.serial` or `.usb`, where it can show a chooser. */
export function chooser<T>(api: 'hid' | 'serial' | 'usb', method: keyof T): T {
  const found = (globalThis.navigator as unknown as Record<string, unknown> | undefined)?.[api];
  if (hasMethod<T>(found, method)) return found;
  throw new I2CException(
    'unsupported',
    `navigator.${api} has no chooser here; use a secure page in Chrome or Edge, or pass a device to open()`,
  );
}

/** Runs the first steps with a device. If it refuses them or stays silent, the failure gives `advice`. */
export async function opening(name: string, advice: string, steps: () => Promise<unknown>): Promise<void> {
  try {
    await steps();
  } catch (error) {
    if (!(error instanceof I2CException)) throw error;
    const cause = error.cause ?? error;
    const reason = (cause as Partial<Error>).message ?? error.message;
    throw new I2CException(error.kind, `Cannot open the ${name} (${reason}). ${advice}`, { cause });
  }
}
