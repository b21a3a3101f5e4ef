/** The two buffers between USB and the serial engine. */
export class Fifos {
  /** Replies that the host has yet to read. */
  readonly replies: number[] = [];
  /** Whether the replies are to be sent without waiting for the latency timer. */
  flushing = false;
  readonly #commands: number[] = [];
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
  }

  /** Takes as many of `bytes` as there is room for, and tells how many. */
  addCommands(bytes: Uint8Array): number {
    const taken = bytes.subarray(0, this.#size - this.#commands.length);
    this.#commands.push(...taken);
    return taken.length;
  }

  get commandsFull(): boolean {
    return this.#commands.length === this.#size;
  }

  nextCommand(): number | undefined {
    return this.#commands.shift();
  }

  /** Tells whether there was room. */
  addReply(byte: number): boolean {
    return this.replies.length < this.#size && this.replies.push(byte) > 0;
  }

  flush(): void {
    this.flushing = this.replies.length > 0;
  }

  purgeCommands(): void {
    this.#commands.length = 0;
  }

  purgeReplies(): void {
    this.replies.length = 0;
    this.flushing = false;
  }
}
