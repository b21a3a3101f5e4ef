import { createInterface, type Interface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { listBuses, openBus } from './buses.js';
import { settingsOf } from './settings.js';
import { parseBusName, type Connection } from './shared/adapters.js';
import { printable } from './shared/format.js';
import type { Arguments } from './tools/arguments.js';
import type { Host, ListedBus, Question } from './tools/tool.js';

/** The standard streams of a process. */
export interface Streams {
  readonly stdin: Readable;
  readonly stdout: Writable;
  readonly stderr: Writable;
}

/** Runs a command in Node: results go to standard output, and all else to standard error. */
export class Terminal implements Host {
  readonly platform = `Node ${process.versions.node} on ${process.platform} ${process.arch}`;
  readonly #streams: Streams;
  readonly #args: Arguments;
  #reader: Interface | undefined;
  #answers: AsyncIterator<string> | undefined;
  #connection: Connection | undefined;

  constructor(streams: Streams, args: Arguments) {
    this.#streams = streams;
    this.#args = args;
  }

  print(output: string | Uint8Array): void {
    this.#streams.stdout.write(output);
  }

  warn(line: string): void {
    this.#streams.stderr.write(`${printable(line)}\n`);
  }

  async ask({ text, usual, unclear = usual }: Question): Promise<boolean> {
    this.#streams.stderr.write(`${text}\nContinue? [${usual ? 'Y/n' : 'y/N'}] `);
    this.#reader ??= createInterface({ input: this.#streams.stdin, crlfDelay: Infinity });
    const answer = await (this.#answers ??= this.#reader[Symbol.asyncIterator]()).next();
    if (answer.done) return false;
    if (answer.value === '') return usual;
    return /^[yn]/i.test(answer.value) ? /^y/i.test(answer.value) : unclear;
  }

  list(): Promise<ListedBus[]> {
    return listBuses((line) => this.warn(line));
  }

  async open(name: string): Promise<Connection> {
    return (this.#connection = await openBus(name, settingsOf(this.#args, parseBusName(name).adapter)));
  }

  /** Lets go of the bus and of standard input. */
  async close(): Promise<void> {
    this.#reader?.close();
    await this.#connection?.bus.close();
  }
}
