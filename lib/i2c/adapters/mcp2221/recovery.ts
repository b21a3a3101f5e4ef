import { hex, stuckLine } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import { patience } from '../../patience.js';
import type { Chip } from './chip.js';
import { Progress } from './progress.js';
import { hasData, hasEnded, hasTimedOut, IDLE, isReading, isStopping, type Status } from './status.js';

const MAX_CANCELS = 3;

/** How long a cancel gets to take effect before the next, in milliseconds. */
const CANCEL_TIME = 10;

/** Cancels what the engine is doing, and gives the status once it is idle. */
export async function cancel(chip: Chip, timeout: number, transferred?: number): Promise<Status> {
  const mayWait = patience(timeout);
  let status = await chip.cancel();
  for (let cancels = 1, since = performance.now(); status.state !== IDLE;) {
    const overdue = performance.now() - since > CANCEL_TIME;
    status = await chip.status();
    if (status.state === IDLE) break;
    const refused = overdue && hasTimedOut(status.state);
    const stuck = stuckLine(status.scl, status.sda, refused ? transferred : undefined);
    if ((refused && (stuck || cancels++ === MAX_CANCELS)) || !(await mayWait())) {
      throw (
        stuck ?? new I2CException('timeout', `The MCP2221 is stuck in state ${hex(status.state)}; plug it in again`)
      );
    }
    if (refused) [status, since] = [await chip.cancel(), performance.now()];
  }
  return status;
}

/** Brings the engine from `status` to idle, whatever was left behind. It cancels only if it must: that can hang it. */
export async function settle(chip: Chip, timeout: number, status: Status): Promise<Status> {
  // What is still moving is left to finish. A read is run to its end, or the target might go on holding SDA.
  for (let progress = new Progress(timeout); !hasEnded(progress.see(status).state); status = await chip.status()) {
    const { state } = status;
    if (hasData(state) && (await chip.fetch())[1].length > 0) progress = new Progress(timeout);
    else if ((progress.atRest && !isReading(state) && !isStopping(state)) || !(await progress.mayWait())) break;
  }
  const needsCancel = status.state !== IDLE || (status.disturbed && status.scl && status.sda);
  return needsCancel ? cancel(chip, timeout, 0) : status;
}
