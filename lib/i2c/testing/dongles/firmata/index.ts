import type { Bytes } from '../../../../core/bytes.js';
import { checkInteger } from '../../../../core/checks.js';
import type { SimulatedDongleOptions } from '../../devices/dongle.js';
import { SimulatedSerialPort, type SerialTraits } from '../../devices/serial-port.js';
import { checkChoice, Condition, LONGEST_DELAY, nextTask } from '../../support.js';
import type { SimulatedTargets } from '../../wire/wire.js';
import { ArduinoWire } from './arduino-wire.js';
import { BUILD_NAMES, buildOf, type Build } from './builds.js';
import { Sketch } from './sketch.js';

/** The options of {@link simulateFirmata}. */
export interface SimulatedFirmataOptions extends SimulatedDongleOptions {
  /** The build of StandardFirmata, where `2.5` stands for 2.5.1 to 2.5.8, or ConfigurableFirmata 3; `2.5.9` by default. */
  firmware?: '2.5.9' | '2.5' | '2.5.0' | '2.4' | '2.3' | 'configurable' | undefined;
  /** Whether asserting DTR, as opening the port does, resets the board; `true` by default. */
  autoReset?: boolean | undefined;
  /** The milliseconds from a reset to the greeting; 0 by default. Bytes sent in the first half are lost, the rest wait. */
  bootTime?: number | undefined;
  /**
   * With `mega2560`, a reset first starts the boot loader of that board, which takes all that is sent. It leaves for the
   * sketch after 830 ms of silence, or 7 s after the last byte. By default, `uno`, no byte delays the sketch.
   */
  bootLoader?: 'uno' | 'mega2560' | undefined;
  /** Whether reports of pins come ahead of each reply; `false` by default. */
  pinReports?: boolean | undefined;
  /** How long a stuck line hangs the board; `until-reset` by default. */
  hang?: 'until-reset' | 'until-released' | undefined;
}

const RECEIVE_BUFFER = 64;
/** How many milliseconds the boot loader of a Mega 2560 waits for its first byte, and for each after that. */
const MEGA_WAITS = { first: 830, next: 7000 };
/** An analogue reading and a digital port. */
const PIN_REPORTS = [0xe0, 0x77, 0x03, 0x90, 0x71, 0x01];

class Firmata extends SimulatedSerialPort {
  protected readonly traits: SerialTraits;
  readonly #build: Build;
  readonly #autoReset: boolean;
  readonly #bootTime: number;
  readonly #isMega: boolean;
  readonly #pinReports: boolean;
  readonly #survivesStuckLine: boolean;
  readonly #arrived = new Condition();
  #library: ArduinoWire | undefined;
  #inbox: number[] = [];
  /** Whether the sketch is reading the port, and so keeps up with it. */
  #listening = false;
  /** While a Mega's boot loader runs: ends it after so many milliseconds, counted anew. */
  #leaveBootLoaderIn: ((ms: number) => void) | undefined;

  constructor(targets?: SimulatedTargets, options?: SimulatedFirmataOptions) {
    super(targets, options);
    this.#build = buildOf(checkChoice('firmware', options?.firmware, BUILD_NAMES));
    this.#autoReset = checkChoice('autoReset', options?.autoReset, [true, false]);
    this.#bootTime = checkInteger('bootTime', options?.bootTime ?? 0, 0, LONGEST_DELAY);
    this.#isMega = checkChoice('bootLoader', options?.bootLoader, ['uno', 'mega2560']) === 'mega2560';
    this.#pinReports = checkChoice('pinReports', options?.pinReports, [false, true]);
    this.#survivesStuckLine = checkChoice('hang', options?.hang, ['until-reset', 'until-released']) !== 'until-reset';
    this.traits = { usbVendorId: 0x2341, usbProductId: 0x0043, baudRate: this.#build.baudRate, packetSize: 8 };
    this.wire.speed = 100_000;
    void this.#run(false);
  }

  protected override terminalReady(): void {
    if (this.#autoReset) void this.#run(true);
  }

  protected override unplugged(): void {
    if (this.#library) this.#library.halted = true;
    super.unplugged();
  }

  protected override receive(bytes: Bytes): void {
    if (this.#leaveBootLoaderIn) return this.#leaveBootLoaderIn(MEGA_WAITS.next);
    for (const byte of bytes) this.#inbox.push(byte);
    if (this.#listening) this.#arrived.notify();
    else this.#overflow();
  }

  async #run(afterReset: boolean): Promise<void> {
    if (this.#library) this.#library.halted = true;
    const library = (this.#library = new ArduinoWire(this.wire, this.#survivesStuckLine));
    const sketch = new Sketch(this.#build, library, this.misuse);
    if (afterReset) await this.#boot(library, sketch);
    while (!library.halted) {
      this.#listening = true;
      const byte = this.#inbox.shift();
      if (byte === undefined) await this.#arrived.until(() => this.#inbox.length || library.halted);
      else {
        const outcome = sketch.take(byte);
        if (outcome instanceof Promise) this.#lookAway();
        const answer = outcome instanceof Promise ? await outcome : outcome;
        if (answer.length && !library.halted) this.reply(this.#pinReports ? [...PIN_REPORTS, ...answer] : answer);
      }
    }
  }

  async #boot(library: ArduinoWire, sketch: Sketch): Promise<void> {
    this.wire.end('abandoned');
    this.#listening = false;
    if (this.#isMega) await this.#runBootLoader(library);
    await nextTask(this.#bootTime / 2);
    // So far the bootloader has had the port.
    if (!library.halted) this.#inbox = [];
    await nextTask(this.#bootTime / 2);
    if (!library.halted) this.announce(sketch.greeting);
  }

  async #runBootLoader(library: ArduinoWire): Promise<void> {
    // That of an earlier reset is over.
    this.#leaveBootLoaderIn?.(0);
    await new Promise<void>((leave) => {
      let timer = setTimeout(leave, MEGA_WAITS.first);
      this.#leaveBootLoaderIn = (ms) => {
        clearTimeout(timer);
        timer = setTimeout(leave, ms);
      };
    });
    if (!library.halted) this.#leaveBootLoaderIn = undefined;
  }

  /** While the sketch is on the bus, what the host sends piles up. */
  #lookAway(): void {
    this.#listening = false;
    this.#overflow();
  }

  #overflow(): void {
    const lost = this.#inbox.splice(RECEIVE_BUFFER).length;
    if (lost) this.misuse.push(`${lost} bytes overflowed the receive buffer of ${RECEIVE_BUFFER}`);
  }
}

/**
 * Simulates an Arduino that runs Firmata, as a Web Serial port.
 *
 * @example
 * const bus = await Firmata.open(simulateFirmata([new SimulatedThermometer(0x48)], { firmware: '2.4' }));
 */
export function simulateFirmata(targets?: SimulatedTargets, options?: SimulatedFirmataOptions): SimulatedSerialPort {
  return new Firmata(targets, options);
}
