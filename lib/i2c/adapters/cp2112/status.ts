import { addressNack, dataNack, garbled } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import type { I2CTransaction } from '../../transaction.js';

export const IDLE = 0;
export const BUSY = 1;
const DONE = 2;
const FAILED = 3;

const ADDRESS_NACK = 0;
const BUS_NOT_FREE = 1;
const ARBITRATION_LOST = 2;
const READ_INCOMPLETE = 3;
const WRITE_INCOMPLETE = 4;

/** How a transfer is going, or how it ended. */
export interface Status {
  readonly state: number;
  /** Why it failed, if it did. */
  readonly detail: number;
  /** How many bytes it has read. */
  readonly received: number;
}

export function parseStatus(report: Uint8Array): Status {
  return { state: report[0], detail: report[1], received: (report[4] << 8) | report[5] };
}

/** The failure that a transfer's last status shows, if any. The chip does not say how far a write had got. */
export function failureOf(
  { state, detail, received }: Status,
  { write, read }: I2CTransaction,
): I2CException | undefined {
  if (state === DONE) return received < read ? garbled(`The CP2112 read ${received} of ${read} bytes`) : undefined;
  const transferred = write.length ? undefined : received;
  switch (state === FAILED ? detail : undefined) {
    case ADDRESS_NACK:
      return addressNack(write.length && read ? undefined : 0);
    case WRITE_INCOMPLETE:
      return dataNack(write.length === 1 ? 0 : undefined);
    case ARBITRATION_LOST:
      return new I2CException('arbitration-lost', 'Another controller took the bus, or SDA is held low', {
        transferred,
      });
    case BUS_NOT_FREE:
      return new I2CException('bus-error', "The bus is not free; check the pull-ups, or cycle the targets' power", {
        transferred,
      });
    case READ_INCOMPLETE:
      return garbled(`The CP2112 read ${received} of ${read} bytes`);
    default:
      return garbled(`The CP2112 gave the status ${state}, ${detail}`);
  }
}
