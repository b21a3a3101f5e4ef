import { BufferedInputStream, BufferedOutputStream, SocketInputStream } from 'bytewell';

type Port = ConstructorParameters<typeof SocketInputStream>[0] & ConstructorParameters<typeof BufferedOutputStream>[0];

/** A device that takes AT commands, on a port of Web Serial or of npm's serialport. */
export class Modem {
  readonly #input: BufferedInputStream;
  readonly #output: BufferedOutputStream;

  constructor(port: Port, timeout = 2000) {
    // Devices make noise as they start, which must not stop the conversation.
    this.#input = new BufferedInputStream(new SocketInputStream(port, { timeout }), { fatal: false });
    this.#output = new BufferedOutputStream(port);
  }

  /** Sends a command, and gives the lines of its answer. `ERROR` and silence are thrown. */
  async ask(command: string): Promise<string[]> {
    this.#output.writeString(`${command}\r`);
    await this.#output.flush();
    // What comes before the echo is noise, or the late answer to a command that timed out.
    await this.#input.readUntil(`${command}\r`);
    const lines: string[] = [];
    for await (const line of this.#input.lines()) {
      if (line === 'OK') return lines;
      if (/^(\+CM[ES] )?ERROR/.test(line)) throw new Error(`${command}: ${line}`);
      if (line !== '') lines.push(line);
    }
    throw new Error(`${command}: the port was closed`);
  }

  /** Ends both halves. */
  async close(): Promise<void> {
    await this.#output.close().finally(() => this.#input.close());
  }
}
