// Preloaded into Debian's i2c-tools, this stands in for /dev/i2c-99999 and for the kernel behind it. It turns each
// ioctl into STARTs, bytes and STOPs, and has the test make them on a simulated wire, through descriptor 3.
#define _GNU_SOURCE
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <unistd.h>

enum { WIRE = 3, MAX = I2C_SMBUS_BLOCK_MAX };
static unsigned address, pec;
static __u8 crc;

static __u8 step(char kind, __u8 operand) {
  __u8 request[] = {kind, operand}, reply;
  if (write(WIRE, request, 2) != 2 || read(WIRE, &reply, 1) != 1) _exit(99);
  if (kind == 'W' || kind == 'R') {
    crc ^= kind == 'W' ? operand : reply;
    for (int bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 7 : 0);
  }
  return reply;
}

static int begin(unsigned target, int reading) {
  step('S', 0);
  return step('W', target << 1 | reading);
}

static int put(const __u8 *bytes, int count) {
  for (int index = 0; index < count; index++)
    if (!step('W', bytes[index])) return 0;
  return 1;
}

// With `counted`, the first byte says how many follow. With `more`, even the last is acknowledged.
static int get(__u8 *bytes, int count, int counted, int more) {
  if (counted) {
    count = *bytes++ = step('R', 1);
    if (count > MAX) {
      step('R', 0);
      return 0;
    }
  }
  for (int index = 0; index < count; index++) bytes[index] = step('R', more || index < count - 1);
  return 1;
}

static int end(int ok, int result) {
  step('P', 0);
  errno = EIO;
  return ok ? result : -1;
}

static int smbus(struct i2c_smbus_ioctl_data *call) {
  int size = call->size, reading = call->read_write == I2C_SMBUS_READ, ok = 1;
  if (size == I2C_SMBUS_QUICK) return end(begin(address, reading), 0);
  int counted = size == I2C_SMBUS_BLOCK_DATA, plain = size == I2C_SMBUS_I2C_BLOCK_DATA || size == I2C_SMBUS_I2C_BLOCK_BROKEN;
  __u8 *bytes = (__u8 *)call->data + plain;
  int count = size == I2C_SMBUS_BYTE ? reading : size == I2C_SMBUS_BYTE_DATA ? 1 : size == I2C_SMBUS_WORD_DATA ? 2 : call->data->block[0] + counted;
  crc = 0;
  if (size != I2C_SMBUS_BYTE || !reading) ok = begin(address, 0) && put(&call->command, 1);
  if (!reading) return end(ok && put(bytes, count) && (!pec || step('W', crc)), 0);
  ok = ok && begin(address, 1) && get(bytes, count, counted, pec);
  // A message with its own CRC behind it has a CRC of 0.
  if (ok && pec) step('R', 0);
  return end(ok && (!pec || crc == 0), 0);
}

static int messages(struct i2c_rdwr_ioctl_data *call) {
  int ok = 1;
  for (struct i2c_msg *it = call->msgs; ok && it < call->msgs + call->nmsgs; it++) {
    int reading = it->flags & I2C_M_RD;
    ok = begin(it->addr, reading) && (reading ? get(it->buf, it->len, it->flags & I2C_M_RECV_LEN, 0) : put(it->buf, it->len));
  }
  return end(ok, call->nmsgs);
}

// The tools open no other file this way.
int open(const char *path, int flags, ...) {
  errno = ENOENT;
  return strcmp(path, "/dev/i2c-99999") ? -1 : dup(WIRE);
}

int ioctl(int file, unsigned long request, void *argument) {
  if (request == I2C_SMBUS) return smbus(argument);
  if (request == I2C_RDWR) return messages(argument);
  if (request == I2C_FUNCS) *(unsigned long *)argument = ~0ul;
  if (request == I2C_PEC) pec = (unsigned long)argument;
  if (request == I2C_SLAVE || request == I2C_SLAVE_FORCE) address = (unsigned long)argument;
  return 0;
}
