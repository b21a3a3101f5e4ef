// As on WebKit: the class exists, and refuses to make a byte stream.
globalThis.ReadableStream = new Proxy(ReadableStream, {
  construct(target, args, newTarget) {
    if (args[0]?.type === 'bytes') throw new TypeError('ReadableByteStreamController is not implemented');
    return Reflect.construct(target, args, newTarget);
  },
});
