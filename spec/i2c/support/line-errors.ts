/**
 * Puts a simulated serial port behind one that can fail as Web Serial's does on a line error: the stream errors, and the
 * port offers a new one. `onWrite` is called before each write.
 */
export function withLineErrors(device) {
  let current;
  const offerStream = () => {
    port.readable = new ReadableStream({ start: (controller) => void (current = controller) });
  };
  const port = {
    readable: null,
    writable: null,
    onWrite() {},
    fail(name = 'FramingError') {
      const failing = current;
      offerStream();
      failing.error(new DOMException('A line error', name));
    },
    async open(options) {
      await device.open(options);
      offerStream();
      void device.readable.pipeTo(new WritableStream({ write: (chunk) => current.enqueue(chunk) })).catch(() => {});
      const writer = device.writable.getWriter();
      port.writable = new WritableStream({ write: (chunk) => (port.onWrite(chunk), writer.write(chunk)) });
    },
    async close() {},
  };
  return port;
}
