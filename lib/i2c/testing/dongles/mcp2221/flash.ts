import { ascii } from '../../support.js';

/** The security flags, the clock output, the DAC, the ADC with the edge detector, the USB IDs and the power drawn. */
export const FACTORY_SETTINGS = [0x7c, 0x12, 0x88, 0x6c, 0xd8, 0x04, 0xdd, 0x00, 0x80, 0x32];

/** No pin is a GPIO: they show UART receive, UART transmit, USB configured and I2C activity. */
export const FACTORY_PINS = [0x12, 0x13, 0x11, 0x11];

export const PRODUCT = 'MCP2221 USB-I2C/UART Combo';

const counted = (bytes: number[]): number[] => [bytes.length, 0, ...bytes];

const usbString = (text: string): number[] => [2 + 2 * text.length, 3, ...ascii(text).flatMap((code) => [code, 0])];

/** What command 0xB0 gives, from byte 2 of its reply, for each part of the flash. */
export function flashPart(part: number): number[] | undefined {
  const strings = ['Microchip Technology Inc.', PRODUCT, '0000000001'].map(usbString);
  return [counted(FACTORY_SETTINGS), counted(FACTORY_PINS), ...strings, counted(ascii('01234567'))][part];
}
