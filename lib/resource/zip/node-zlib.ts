/** Node's streaming inflater. */
export interface NodeInflater extends AsyncIterable<Uint8Array> {
  /** How much of the input was part of the deflate stream. */
  readonly bytesWritten: number;
  write(bytes: Uint8Array, done: (error?: unknown) => void): void;
  end(): void;
  destroy(error: unknown): void;
}

/** What is used of `node:zlib`. */
export interface NodeZlib {
  crc32(bytes: Uint8Array, previous: number): number;
  inflateRawSync(
    bytes: Uint8Array,
    options: { chunkSize: number; maxOutputLength: number; info: true },
  ): { buffer: Uint8Array; engine: NodeInflater };
  createInflateRaw(options: { chunkSize: number }): NodeInflater;
}

interface Host {
  process?: { getBuiltinModule?(name: string): Partial<NodeZlib> | undefined };
}

let found: NodeZlib | null | undefined;

/** `node:zlib`, in Node from 20.16, Deno and Bun. It is asked for at run time, so a bundler has nothing to resolve. */
export function nodeZlib(): NodeZlib | null {
  if (found === undefined) {
    const zlib = (globalThis as Host).process?.getBuiltinModule?.('node:zlib');
    found = zlib?.crc32 ? (zlib as NodeZlib) : null;
  }
  return found;
}
