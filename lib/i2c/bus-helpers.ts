import { hasMethod, wrongType } from '../core/checks.js';
import { isKind } from './failures.js';
import type { I2CBus } from './i2c-bus.js';
import { inTurn } from './symbols.js';

/** Returns `bus` if it is one. */
export function checkBus(bus: unknown): I2CBus {
  if (hasMethod<I2CBus>(bus, 'transfer')) return bus;
  throw wrongType('bus', 'an I2CBus, such as await MCP2221.request() gives', bus);
}

/** Returns `bus` if it extends this package's `I2CBus`, as it must for a class that takes its turns. */
export function checkOwnBus(bus: unknown): I2CBus {
  if (hasMethod<I2CBus>(checkBus(bus), inTurn)) return bus as I2CBus;
  throw wrongType('bus', 'an instance of I2CBus', bus);
}

/** Whether a probe of `address` is acknowledged. Any failure but a NACK is passed on. */
export async function answers(bus: I2CBus, address: number, signal?: AbortSignal): Promise<boolean> {
  try {
    await bus.transfer({ address, signal });
    return true;
  } catch (error) {
    if (isKind(error, 'address-nack')) return false;
    throw error;
  }
}
