// The parts of WebHID, Web Serial and WebUSB that the adapters use. TypeScript's DOM types have none of the three.

/** An `inputreport` event of WebHID. */
export interface HIDInputReportEventLike {
  /** The report, without its ID. */
  readonly data: DataView;
  /** The report's ID; 0 or absent if reports are not numbered. */
  readonly reportId?: number;
}

/** A WebHID `HIDDevice`, or anything of its shape. */
export interface HIDDeviceLike {
  /** Whether the device is open. */
  readonly opened: boolean;
  /** Opens the device. */
  open(): Promise<void>;
  /** Closes the device. */
  close(): Promise<void>;
  /** Sends an output report. */
  sendReport(reportId: number, data: Uint8Array<ArrayBuffer>): Promise<void>;
  /** Sends a feature report. Only a CP2112 needs it. */
  sendFeatureReport?(reportId: number, data: Uint8Array<ArrayBuffer>): Promise<void>;
  /** Fetches a feature report, which begins with its ID if reports are numbered. Only a CP2112 needs it. */
  receiveFeatureReport?(reportId: number): Promise<DataView>;
  /** Starts listening for input reports. */
  addEventListener(type: 'inputreport', listener: (event: HIDInputReportEventLike) => void): void;
  /** Stops listening for input reports. */
  removeEventListener(type: 'inputreport', listener: (event: HIDInputReportEventLike) => void): void;
}

/** A Web Serial `SerialPort`, or anything of its shape. */
export interface SerialPortLike {
  /** The bytes from the device; `null` while the port is closed. */
  readonly readable: ReadableStream<Uint8Array> | null;
  /** The bytes to the device; `null` while the port is closed. */
  readonly writable: WritableStream<Uint8Array> | null;
  /** Opens the port, with 8 data bits, no parity and 1 stop bit. */
  open(options: { baudRate: number; bufferSize?: number }): Promise<void>;
  /** Closes the port, whose streams must not be locked. */
  close(): Promise<void>;
}

/** The setup packet of a WebUSB control transfer. */
export interface USBControlSetup {
  /** Who defines the request. */
  requestType: 'standard' | 'class' | 'vendor';
  /** What the request is addressed to. */
  recipient: 'device' | 'interface' | 'endpoint' | 'other';
  /** `bRequest`. */
  request: number;
  /** `wValue`. */
  value: number;
  /** `wIndex`. */
  index: number;
}

/** The outcome of a WebUSB transfer from the device. */
export interface USBInResult {
  /** `ok`, `stall` or `babble`. */
  readonly status?: string | undefined;
  /** The bytes that came. */
  readonly data?: DataView | null | undefined;
}

/** The outcome of a WebUSB transfer to the device. */
export interface USBOutResult {
  /** `ok` or `stall`. */
  readonly status?: string | undefined;
  /** How many bytes went. */
  readonly bytesWritten: number;
}

/** A WebUSB `USBEndpoint`. */
export interface USBEndpointLike {
  /** The endpoint's address, without the direction bit. */
  readonly endpointNumber: number;
  /** `in` or `out`. */
  readonly direction: string;
  /** `bulk`, `interrupt` or `isochronous`. */
  readonly type?: string | undefined;
  /** The most bytes in a packet. */
  readonly packetSize: number;
}

/** A WebUSB `USBConfiguration`. */
export interface USBConfigurationLike {
  /** The interfaces, each with the endpoints of its current setting. */
  readonly interfaces: readonly {
    /** Whether this program has claimed it. */
    readonly claimed?: boolean | undefined;
    /** The current setting. */
    readonly alternate: {
      /** Its endpoints. */
      readonly endpoints: readonly USBEndpointLike[];
    };
  }[];
}

/** A WebUSB `USBDevice`, or anything of its shape. */
export interface USBDeviceLike {
  /** `idVendor`. */
  readonly vendorId: number;
  /** `idProduct`. */
  readonly productId: number;
  /** The serial number, if the device has one. */
  readonly serialNumber?: string | null | undefined;
  /** The high byte of `bcdDevice`. */
  readonly deviceVersionMajor: number;
  /** The high nibble of the low byte of `bcdDevice`. */
  readonly deviceVersionMinor: number;
  /** The low nibble of `bcdDevice`. */
  readonly deviceVersionSubminor: number;
  /** Whether the device is open. */
  readonly opened: boolean;
  /** The active configuration, if there is one. */
  readonly configuration?: USBConfigurationLike | null | undefined;
  /** Opens the device. */
  open(): Promise<void>;
  /** Closes the device, which releases its interfaces and fails the transfers that are pending. */
  close(): Promise<void>;
  /** Makes a configuration the active one. */
  selectConfiguration(configurationValue: number): Promise<void>;
  /** Takes an interface for this program alone. */
  claimInterface(interfaceNumber: number): Promise<void>;
  /** Gives an interface back. */
  releaseInterface?(interfaceNumber: number): Promise<void>;
  /** Makes a control transfer from the device. */
  controlTransferIn(setup: USBControlSetup, length: number): Promise<USBInResult>;
  /** Makes a control transfer to the device. */
  controlTransferOut(setup: USBControlSetup, data?: Uint8Array<ArrayBuffer>): Promise<USBOutResult>;
  /** Makes a bulk transfer from the device. */
  transferIn(endpointNumber: number, length: number): Promise<USBInResult>;
  /** Makes a bulk transfer to the device. */
  transferOut(endpointNumber: number, data: Uint8Array<ArrayBuffer>): Promise<USBOutResult>;
}

/** What the chooser of WebHID or WebUSB should list. */
export interface DeviceFilter {
  /** The USB vendor ID. */
  vendorId: number;
  /** The USB product ID. */
  productId: number;
}

/** What the chooser of Web Serial should list. */
export interface SerialFilter {
  /** The USB vendor ID. */
  usbVendorId: number;
  /** The USB product ID. */
  usbProductId: number;
}
