// Which chips are commonly found at which addresses. An address proves nothing: this only saves looking it up.

/** The first and last address, the chip, and whether it has no registers, so that any byte it is sent is an order. */
type Family = [first: number, last: number, name: string, registerless?: true];

/** The likelier come first. */
const FAMILIES: readonly Family[] = [
  [0x0b, 0x0b, 'smart battery'],
  [0x0c, 0x0f, 'AK8963 compass'],
  [0x0d, 0x0d, 'QMC5883L compass'],
  [0x10, 0x10, 'VEML7700 light sensor'],
  [0x1e, 0x1e, 'HMC5883L compass'],
  [0x18, 0x19, 'LIS3DH accelerometer'],
  [0x18, 0x1f, 'MCP9808 thermometer'],
  [0x1c, 0x1d, 'MMA8451 accelerometer'],
  [0x23, 0x23, 'BH1750 light sensor', true],
  [0x20, 0x27, 'MCP23017 expander'],
  [0x20, 0x27, 'PCF8574 expander', true],
  [0x29, 0x29, 'VL53L0X range finder'],
  [0x29, 0x29, 'TCS34725 colour sensor'],
  [0x28, 0x29, 'BNO055 orientation sensor'],
  [0x2c, 0x2f, 'AD5241 potentiometer'],
  [0x33, 0x33, 'MLX90640 thermal camera'],
  [0x36, 0x36, 'AS5600 angle sensor'],
  [0x36, 0x36, 'MAX17048 fuel gauge'],
  [0x38, 0x38, 'AHT20 hygrometer'],
  [0x39, 0x39, 'APDS-9960 gesture sensor'],
  [0x39, 0x39, 'TSL2561 light sensor'],
  [0x3c, 0x3d, 'SSD1306 or SH1106 display'],
  [0x38, 0x3f, 'PCF8574A expander', true],
  [0x48, 0x4f, 'LM75 or TMP102 thermometer'],
  [0x48, 0x4b, 'ADS1115 ADC'],
  [0x44, 0x45, 'SHT3x or SHT4x hygrometer'],
  [0x40, 0x47, 'PCA9685 PWM driver'],
  [0x40, 0x4f, 'INA219 current sensor'],
  [0x40, 0x40, 'Si7021 hygrometer'],
  [0x50, 0x57, '24C EEPROM'],
  [0x51, 0x51, 'PCF8563 clock'],
  [0x53, 0x53, 'ADXL345 accelerometer'],
  [0x57, 0x57, 'MAX30102 pulse oximeter'],
  [0x58, 0x59, 'SGP30 or SGP40 gas sensor'],
  [0x5a, 0x5a, 'MLX90614 infrared thermometer'],
  [0x5a, 0x5b, 'CCS811 gas sensor'],
  [0x5a, 0x5d, 'MPR121 touch sensor'],
  [0x5c, 0x5c, 'BH1750 light sensor', true],
  [0x5c, 0x5d, 'LPS22 barometer'],
  [0x60, 0x60, 'Si5351 clock generator'],
  [0x60, 0x60, 'ATECC608 secure element'],
  [0x61, 0x62, 'SCD30 or SCD4x CO₂ sensor'],
  [0x60, 0x67, 'MCP4725 DAC'],
  [0x68, 0x68, 'DS3231 or DS1307 clock'],
  [0x68, 0x69, 'MPU-6050 motion sensor'],
  [0x6a, 0x6b, 'LSM6DS motion sensor'],
  [0x6f, 0x6f, 'MCP7940 clock'],
  [0x76, 0x77, 'BME280 or BMP280 barometer'],
  [0x76, 0x77, 'BME680 gas sensor'],
  [0x70, 0x77, 'TCA9548A multiplexer', true],
  [0x70, 0x77, 'HT16K33 LED driver', true],
];

const familiesAt = (address: number): Family[] =>
  FAMILIES.filter(([first, last]) => address >= first && address <= last);

/** The chips that are likely at a 7-bit address. */
export function likelyChips(address: number): string[] {
  return familiesAt(address).map(([, , name]) => name);
}

/** A chip that may be at this address, and would take a register's number for a write. */
export function registerlessChip(address: number): string | undefined {
  return familiesAt(address).find(([, , , registerless]) => registerless)?.[2];
}
