// What a command is, and what it needs of the terminal or the page that it runs in.
import type { Connection } from '../shared/adapters.js';
import type { Arguments } from './arguments.js';

/** A question that is asked before the bus is touched. */
export interface Question {
  readonly text: string;
  /** What Enter alone answers. */
  readonly usual: boolean;
  /** What a word that is neither yes nor no answers; as Enter by default. */
  readonly unclear?: boolean;
}

/** An adapter that is plugged in. */
export interface ListedBus {
  /** What to write for BUS. */
  readonly name: string;
  readonly product: string;
  readonly link: string;
}

/** Where a command runs. */
export interface Host {
  /** The program and system, for a bug report. */
  readonly platform: string;
  /** Puts out results. */
  print(output: string | Uint8Array): void;
  /** Puts out a line that is no result. */
  warn(line: string): void;
  ask(question: Question): Promise<boolean>;
  list(): Promise<ListedBus[]>;
  /** Opens the bus of this name. The host closes it. */
  open(name: string): Promise<Connection>;
}

/** A command whose arguments have been checked. */
export type Job = (host: Host) => Promise<void>;

/** A command. */
export interface Tool {
  readonly summary: string;
  /** The forms of its arguments, each on a line. */
  readonly forms: readonly string[];
  /** What its arguments and flags mean. */
  readonly help: string;
  /** Its flags as `getopt` takes them: a colon follows one that has a value. */
  readonly flags: string;
  /** Checks the arguments, and touches nothing. */
  prepare(args: Arguments): Job;
}

/** A failure with an exit status of its own. Any other has 1. */
export class Failure extends Error {
  readonly status: number;

  constructor(status: number, message: string, options?: ErrorOptions) {
    super(message, options);
    this.status = status;
  }
}

/** The user said no. As in i2c-tools, that is no failure to a shell. */
export class Declined extends Failure {
  constructor(message = 'Stopped, as you asked.') {
    super(0, message);
  }
}

/** Asks, unless `-y` was given, and ends the command on a no. */
export async function confirm(host: Host, { flags }: Arguments, question: Question): Promise<void> {
  if (!flags.has('y') && !(await host.ask(question))) throw new Declined();
}
