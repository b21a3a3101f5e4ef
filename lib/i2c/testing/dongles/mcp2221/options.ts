import { checkInteger, checkOptions } from '../../../../core/checks.js';
import type { SimulatedDongleOptions } from '../../devices/dongle.js';
import { checkChoice, LONGEST_DELAY } from '../../support.js';

/** The options of {@link simulateMCP2221}. Where accounts of the chip differ, the first choice is the default. */
export interface SimulatedMCP2221Options extends SimulatedDongleOptions {
  /** For how many reports the engine is busy with the address, each piece and the STOP. 0, the default, is an instant bus. */
  busyPolls?: number | undefined;
  /** The longest clock stretch that the engine waits for, in milliseconds. By default 50, but any in a read. */
  stretchLimit?: number | undefined;
  /** How a data NACK shows: idle with the NACK flag, with that and a short count, with the count alone, or `latched` like an address NACK. */
  dataNack?: 'flag' | 'flag-and-count' | 'count' | 'latched' | undefined;
  /** The state in which an address NACK leaves the engine. 0x23 applies to reads only. */
  addressNackState?: 0x25 | 0x21 | 0x23 | undefined;
  /** Whether state 0x43 means that a write wants its next piece, or that it waits for an ACK. */
  state43?: 'next-piece' | 'ack' | undefined;
  /** Whether cancelling an idle or stopping engine wedges it: always, only before the first transfer, or never. */
  needlessCancel?: 'wedges' | 'wedges-unused' | 'harmless' | undefined;
  /** Whether a cancel is over at once with 0x00 in byte 2, as captured, or takes a report longer, as documented. */
  cancelReply?: 'captured' | 'data-sheet' | undefined;
  /** Whether a cancel in the middle of a read can leave the target holding SDA; `true` by default. */
  cancelHoldsSda?: boolean | undefined;
  /** The `n` in "clock = 12 MHz ÷ (divider + n)". */
  dividerOffset?: 3 | 2 | undefined;
  /** Whether a long read runs to its end at once, and not a piece at a time; `false` by default. */
  buffersReads?: boolean | undefined;
  /** What a repeated-START command does when no transaction is open. */
  restartFromIdle?: 'starts' | 'refused' | undefined;
  /** The supply voltage: 3.3 or 5. */
  supply?: 3.3 | 5 | undefined;
}

type Own = Omit<SimulatedMCP2221Options, keyof SimulatedDongleOptions>;

export type Quirks = { [Name in keyof Own]-?: NonNullable<Own[Name]> } & { readStretchLimit: number };

export function quirksOf(options: SimulatedMCP2221Options | undefined): Quirks {
  const given = checkOptions(options);
  return {
    busyPolls: checkInteger('busyPolls', given.busyPolls ?? 0),
    stretchLimit: checkInteger('stretchLimit', given.stretchLimit ?? 50, 0, LONGEST_DELAY),
    readStretchLimit: given.stretchLimit ?? Infinity,
    supply: checkChoice('supply', given.supply, [3.3, 5]),
    dataNack: checkChoice('dataNack', given.dataNack, ['flag', 'flag-and-count', 'count', 'latched']),
    addressNackState: checkChoice('addressNackState', given.addressNackState, [0x25, 0x21, 0x23]),
    state43: checkChoice('state43', given.state43, ['next-piece', 'ack']),
    needlessCancel: checkChoice('needlessCancel', given.needlessCancel, ['wedges', 'wedges-unused', 'harmless']),
    cancelReply: checkChoice('cancelReply', given.cancelReply, ['captured', 'data-sheet']),
    cancelHoldsSda: checkChoice('cancelHoldsSda', given.cancelHoldsSda, [true, false]),
    dividerOffset: checkChoice('dividerOffset', given.dividerOffset, [3, 2]),
    buffersReads: checkChoice('buffersReads', given.buffersReads, [false, true]),
    restartFromIdle: checkChoice('restartFromIdle', given.restartFromIdle, ['starts', 'refused']),
  };
}
