// As on WebKit: the class exists, and refuses to make a byte stream.
globalThis.ReadableStream = new Proxy(ReadableStream, {
  construct(target, args, newTarget) {
    // Node's fetch makes its bodies from the global class, where WebKit's has no need of it.
    const forFetch = () => new Error().stack.includes('node:internal/deps/undici');
    if (args[0]?.type === 'bytes' && !forFetch())
      throw new TypeError('ReadableByteStreamController is not implemented');
    return Reflect.construct(target, args, newTarget);
  },
});
