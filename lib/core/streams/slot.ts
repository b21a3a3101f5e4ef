/** Holds the stream behind a `.readable` or `.writable` property: made on first use, and anew once it has ended. */
export class StreamSlot<T> {
  /** The stream that the property gives now, if it has been made. */
  current: T | undefined;

  /** Gives the current stream, or has `create` make one, which calls `vacate` when it ends. */
  get(create: (vacate: () => void) => T): T {
    if (this.current) return this.current;
    const stream: T = create(() => {
      if (this.current === stream) this.current = undefined;
    });
    return (this.current = stream);
  }
}
