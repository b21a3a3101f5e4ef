import type { Bytes } from '../../../../core/bytes.js';
import type { SimulatedDongleOptions } from '../../devices/dongle.js';
import { SimulatedSerialPort } from '../../devices/serial-port.js';
import { ascii, checkChoice, digits, nextTask } from '../../support.js';
import type { SimulatedTargets } from '../../wire/wire.js';
import { Controller } from './controller.js';
import { registerDump } from './registers.js';

/** The options of {@link simulateI2CDriver}. */
export interface SimulatedI2CDriverOptions extends SimulatedDongleOptions {
  /** The name that it gives: `i2cdriver1`, the default, or `i2cdriverm` for an I2CMini. */
  model?: 'i2cdriver1' | 'i2cdriverm' | undefined;
}

const LEAVE = 0x40;
const READ = 0x80;
const WRITE = 0xc0;
const DEFAULT_PULL_UPS = 0x24;
const ARGUMENT_COUNTS: Partial<Record<string, number>> = { a: 1, e: 1, r: 3, s: 1, u: 1, v: 1 };
/** What capture mode streams while the bus is quiet. */
const IDLE_CAPTURE = [0, 0, 0, 0];

type Reply = number[] | Promise<number[]>;

class I2CDriver extends SimulatedSerialPort {
  protected readonly traits = { usbVendorId: 0x0403, usbProductId: 0x6015, baudRate: 1_000_000, packetSize: 62 };
  readonly #model: string;
  #controller = new Controller(this.wire);
  #mode: 'i2c' | 'bit-bang' | 'monitor' | 'capture' = 'i2c';
  #pullUps = DEFAULT_PULL_UPS;
  /** The bytes of a command that is not yet whole. */
  #command: number[] = [];
  #answering = false;
  #conversions = 0;

  constructor(targets?: SimulatedTargets, options?: SimulatedI2CDriverOptions) {
    super(targets, options);
    this.#model = checkChoice('model', options?.model, ['i2cdriver1', 'i2cdriverm']);
    this.wire.speed = 100_000;
  }

  protected override terminalReady(): void {
    if (this.#mode === 'capture') this.announce(IDLE_CAPTURE);
  }

  protected override receive(bytes: Bytes): void {
    for (const [index, byte] of bytes.entries()) {
      if (this.#answering) return this.#drop(bytes.subarray(index));
      if (this.#mode !== 'i2c') this.#receiveInMode(byte);
      else if (this.#command.push(byte) > argumentCount(this.#command[0])) {
        const reply = this.#execute(this.#command.splice(0));
        if (reply) void this.#answer(reply);
      }
    }
  }

  /** The firmware has no receive queue. Padding is there to be lost. */
  #drop(bytes: Bytes): void {
    if (bytes.some((byte) => byte !== LEAVE)) this.misuse.push(`${bytes.length} bytes sent ahead of a reply were lost`);
  }

  async #answer(reply: Reply): Promise<void> {
    this.#answering = true;
    try {
      const bytes = await reply;
      await nextTask();
      this.reply(bytes);
    } finally {
      this.#answering = false;
    }
  }

  #receiveInMode(byte: number): void {
    // Only bit-bang mode looks at the byte. The others end on any, and drop it.
    if (this.#mode !== 'bit-bang' || byte === LEAVE) this.#mode = 'i2c';
    else if (byte & 0x10) this.announce([(+this.wire.scl << 1) | +this.wire.sda]);
  }

  #execute([code, ...rest]: number[]): Reply | undefined {
    const controller = this.#controller;
    if (code >= WRITE) return this.#write(rest);
    if (code >= READ) return controller.read(code - READ + 1, false);
    const letter = String.fromCharCode(code);
    switch (letter) {
      case 'e':
        return rest;
      case '?':
        return this.#information();
      case 's':
        return controller.start(rest[0]).then(() => [controller.status]);
      case 'a':
        return controller.read(rest[0] || 256, true);
      case 'r':
        return this.#readRegister(rest);
      case 'd':
        return this.#scan();
      case 'x':
        controller.recover();
        return [0x30 | (+this.wire.sda << 1) | +this.wire.scl];
      case 'J':
        return this.#introspect();
      case 'f':
        return ascii('X');
      case 'w':
        return [0, 0xff, 0xff];
      default:
        return void this.#executeQuietly(letter, rest[0]);
    }
  }

  #executeQuietly(letter: string, argument: number): void {
    if ('pb_'.includes(letter)) this.#controller.stop();
    if (letter === '1' || letter === '4') this.wire.speed = Number(letter) * 100_000;
    else if (letter === 'u') this.#pullUps = argument & 0x3f;
    else if (letter === 'i') this.#controller.enabled = true;
    else if (letter === 'm') this.#mode = 'monitor';
    else if (letter === 'c') {
      this.#mode = 'capture';
      this.announce(IDLE_CAPTURE);
    } else if (letter === 'b') {
      this.#mode = 'bit-bang';
      this.#controller.enabled = false;
    } else if (letter === '_') {
      this.#controller = new Controller(this.wire);
      this.#pullUps = DEFAULT_PULL_UPS;
      this.wire.speed = 100_000;
    }
  }

  /** Every byte goes out, acknowledged or not, and the status is that of the last. */
  async #write(bytes: number[]): Promise<number[]> {
    for (const byte of bytes) await this.#controller.write(byte);
    return [this.#controller.status];
  }

  async #readRegister([address, register, count]: number[]): Promise<number[]> {
    const controller = this.#controller;
    await controller.start((address << 1) & 0xff);
    await controller.write(register);
    await controller.start(((address << 1) & 0xff) | 1);
    const bytes = await controller.read(count || 256, false);
    controller.stop();
    return bytes;
  }

  async #scan(): Promise<number[]> {
    const controller = this.#controller;
    const statuses: number[] = [];
    for (let address = 0x08; address <= 0x77; address++) {
      // One time-out stands for all, so that a stuck clock does not take a test several seconds.
      if (!statuses.length || !controller.timedOut || this.wire.scl) await controller.start(address << 1);
      statuses.push(controller.status);
      controller.stop();
    }
    return statuses;
  }

  #introspect(): number[] {
    const { sda, scl } = this.wire;
    // An I2CDriver measures its current, temperature and voltage in turn. An I2CMini stays with the first.
    const conversion = this.#model === 'i2cdriver1' ? this.#conversions++ % 3 : 0;
    return bracketed(registerDump({ sda, scl, enabled: this.#controller.enabled, pullUps: this.#pullUps, conversion }));
  }

  #information(): number[] {
    const { sda, scl, speed } = this.wire;
    const { enabled, crc } = this.#controller;
    const [pullUps, check] = [digits(this.#pullUps), digits(crc).padStart(4, '0')].map((hex) => hex.toLowerCase());
    const readings = ['DO01SIM0', '000000042', '5.012', '000', '24.5'];
    return bracketed([this.#model, ...readings, enabled ? 'I' : 'B', +sda, +scl, speed / 1000, pullUps, check]);
  }
}

function argumentCount(code: number): number {
  return code >= WRITE ? code - WRITE + 1 : (ARGUMENT_COUNTS[String.fromCharCode(code)] ?? 0);
}

function bracketed(fields: (string | number)[]): number[] {
  return ascii(`[${fields.join(' ').padEnd(78)}]`);
}

/**
 * Simulates an Excamera I2CDriver or I2CMini, as a Web Serial port.
 *
 * @example
 * const bus = await I2CDriver.open(simulateI2CDriver([new SimulatedRegisters(0x20)]));
 */
export function simulateI2CDriver(
  targets?: SimulatedTargets,
  options?: SimulatedI2CDriverOptions,
): SimulatedSerialPort {
  return new I2CDriver(targets, options);
}
