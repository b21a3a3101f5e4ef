// The JavaScript of npm's `usb`, over stand-ins for its native part that lead to a simulated device. What the native
// part does, with its time limits, its errors and its claims, is taken from its source.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** Loads the module `name`, which gets `exports` in place of the module `native`. */
function loadOver(name, native, exports) {
  const [path, nativePath] = [require.resolve(name), native(require.resolve(name))];
  require.cache[nativePath] = { id: nativePath, loaded: true, exports };
  delete require.cache[path];
  return require(path);
}

/** A transfer that ends after `timeout` milliseconds, if that is not 0, with the error that `expired` makes. */
function limited(dongle, transfer, timeout, expired) {
  let timer;
  const expiry = new Promise((resolve) => (timer = timeout && setTimeout(resolve, timeout, 'expired')));
  return Promise.race([transfer, expiry]).then(async (result) => {
    clearTimeout(timer);
    if (result !== 'expired') return result;
    // The simulator, like WebUSB, aborts a transfer only by closing.
    const claimed = dongle.configuration.interfaces.filter((it) => it.claimed);
    await dongle.close();
    await dongle.open();
    for (const { interfaceNumber } of claimed) await dongle.claimInterface(interfaceNumber);
    throw expired();
  });
}

const bytesOf = ({ data }) => new Uint8Array(data.buffer);

/** The device that version 3 lists for `dongle`. Closing it neither releases an interface nor ends a transfer. */
export async function throughUsb3(dongle) {
  await dongle.open();
  const run = async (name, transfer, timeout) => {
    const cancelled = () =>
      new Error(`${name} error: ${name.startsWith('control') ? 'transfer was cancelled' : 'Cancelled'}`);
    const result = await limited(dongle, transfer, timeout, cancelled).catch((error) => {
      throw error.name === 'AbortError'
        ? cancelled()
        : error.name === 'Error'
          ? error
          : new Error(`${name} error: Disconnected`);
    });
    if (result.status === 'stall') throw new Error(`${name} error: endpoint stalled`);
    return result;
  };
  const claims = new Set();
  const running = new Set();
  const bulk = (name, transfer, timeout) => {
    const result = run(name, transfer, timeout).finally(() => running.delete(result));
    running.add(result);
    return result;
  };
  class UsbDevice {
    opened = false;
    get configuration() {
      if (!dongle.configuration) throw new Error('configuration error: device is not configured');
      return dongle.configuration;
    }
    open = async () => void (this.opened = true);
    close = async () => void (this.opened = false);
    selectConfiguration = (value) => dongle.selectConfiguration(value);
    async claimInterface(number) {
      if (claims.has(number) || running.size) throw new Error('claimInterface error: interface is busy');
      await dongle.claimInterface(number);
      claims.add(number);
    }
    releaseInterface = async (number) => void claims.delete(number);
    nativeControlTransferIn = (setup, timeout, length) =>
      run('controlTransferIn', dongle.controlTransferIn(setup, length), timeout).then(bytesOf);
    nativeControlTransferOut = (setup, timeout, data) =>
      run('controlTransferOut', dongle.controlTransferOut(setup, data), timeout).then(() => data.length);
    nativeTransferIn = (endpoint, timeout, length) =>
      bulk('transferIn', dongle.transferIn(endpoint, length), timeout).then(bytesOf);
    nativeTransferOut = (endpoint, timeout, data) =>
      bulk('transferOut', dongle.transferOut(endpoint, data), timeout).then(() => data.length);
  }
  const { vendorId, productId, deviceVersionMajor, deviceVersionMinor, deviceVersionSubminor } = dongle;
  const ids = { vendorId, productId, deviceVersionMajor, deviceVersionMinor, deviceVersionSubminor };
  const native = { UsbDevice, Emitter: class {}, nativeGetDevices: async () => [Object.assign(new UsbDevice(), ids)] };
  const { WebUSB } = loadOver('usb', (path) => path.replace(/dist.index\.js$/, 'index.js'), native);
  const [device] = await new WebUSB({ allowAllDevices: true }).getDevices();
  return device;
}

const LIBUSB = {
  LIBUSB_ENDPOINT_IN: 0x80,
  LIBUSB_ENDPOINT_OUT: 0,
  LIBUSB_RECIPIENT_DEVICE: 0,
  LIBUSB_REQUEST_TYPE_VENDOR: 0x40,
  LIBUSB_TRANSFER_TYPE_BULK: 2,
  LIBUSB_TRANSFER_TYPE_INTERRUPT: 3,
  LIBUSB_TRANSFER_STALL: 4,
  LIBUSB_TRANSFER_OVERFLOW: 6,
};

/** The same for version 2, whose control transfers have a second, and which does not close while a transfer runs. */
export async function throughUsb2(dongle) {
  await dongle.open();
  await dongle.selectConfiguration(1);
  let running = 0;
  const run = async (transfer, timeout) => {
    running++;
    const result = await limited(dongle, transfer, timeout, () => new Error('LIBUSB_TRANSFER_TIMED_OUT')).finally(
      () => running--,
    );
    if (result.status === 'stall') throw Object.assign(new Error('LIBUSB_TRANSFER_STALL'), { errno: 4 });
    return result.data ? Buffer.from(bytesOf(result)) : result.bytesWritten;
  };
  const descriptors = dongle.configuration.interfaces.map(({ interfaceNumber, alternate }) => ({
    bInterfaceNumber: interfaceNumber,
    bAlternateSetting: 0,
    endpoints: alternate.endpoints.map(({ endpointNumber, direction, type, packetSize }) => ({
      bEndpointAddress: endpointNumber | (direction === 'in' ? 0x80 : 0),
      bmAttributes: type === 'bulk' ? 2 : 3,
      wMaxPacketSize: packetSize,
    })),
  }));
  const interfaces = descriptors.map(({ bInterfaceNumber, endpoints }) => ({
    altSetting: 0,
    claim: () => void dongle.claimInterface(bInterfaceNumber),
    releaseAsync: () => dongle.releaseInterface(bInterfaceNumber),
    endpoint: (address) =>
      endpoints.some((it) => it.bEndpointAddress === address) && {
        transferAsync: (argument) =>
          run(dongle[address & 0x80 ? 'transferIn' : 'transferOut'](address & 0x7f, argument), 0),
      },
  }));
  const configDescriptor = { bConfigurationValue: 1, interfaces: descriptors.map((descriptor) => [descriptor]) };
  const bcdDevice = (dongle.deviceVersionMajor << 8) | (dongle.deviceVersionMinor << 4) | dongle.deviceVersionSubminor;
  const unused = (...args) => args.at(-1)(new Error('LIBUSB_ERROR_NOT_SUPPORTED'));
  const device = {
    deviceDescriptor: { bcdUSB: 0x200, idVendor: dongle.vendorId, idProduct: dongle.productId, bcdDevice },
    configDescriptor,
    allConfigDescriptors: [configDescriptor],
    open: () => (device.interfaces = interfaces),
    close() {
      if (running) throw new Error("Can't close device with a pending request");
      device.interfaces = undefined;
    },
    interface: (number) => interfaces[number],
    controlTransfer(type, request, value, index, argument, callback) {
      const setup = { requestType: type & 0x40 ? 'vendor' : 'standard', recipient: 'device', request, value, index };
      const transfer = dongle[type & 0x80 ? 'controlTransferIn' : 'controlTransferOut'](setup, argument);
      run(transfer, 1000).then((result) => callback(undefined, result), callback);
    },
    setAutoDetachKernelDriver() {},
    setConfiguration: unused,
    reset: unused,
    getStringDescriptor: unused,
  };
  const inPackage = () => require.resolve('usb2/dist/usb/index.js');
  return loadOver('usb2/dist/webusb/webusb-device.js', inPackage, LIBUSB).WebUSBDevice.createInstance(device);
}
