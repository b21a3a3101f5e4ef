// A USB host that makes control transfers at low speed, bit by bit on D+ and D−, to a device at address 0.

/** The states of the pair: J is idle, and SE0 has both lines low. */
export const [SE0, J, K] = [0, 1, 2];

const [OUT, IN, SETUP, DATA0, DATA1, ACK, NAK, STALL] = [0xe1, 0x69, 0x2d, 0xc3, 0x4b, 0xd2, 0x5a, 0x1e];
const SYNC = 0x80;
/** Address 0 and endpoint 0, with their CRC-5. */
const ENDPOINT_ZERO = [0x00, 0x10];
const MAX_PACKET = 8;
/** The bit times between transactions, and how often one is tried while the device is busy. */
const [PAUSE, TRIES] = [300, 20_000];

function withCrc(bytes) {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return [...bytes, ~crc & 0xff, (~crc >> 8) & 0xff];
}

/** A state for each bit time. A 0 is a change of state, and one is stuffed in after six 1s. */
function encode(packet) {
  const bits = [SYNC, ...packet].map((byte) => [...byte.toString(2).padStart(8, '0')].reverse().join('')).join('');
  let state = J;
  const states = [...bits.replaceAll('111111', '1111110')].map((bit) =>
    bit === '1' ? state : (state = J + K - state),
  );
  return [...states, SE0, SE0, J];
}

function decode(states) {
  const sent = states.slice(states.indexOf(K), states.indexOf(SE0, states.indexOf(K)));
  const bits = sent.map((state, at) => Number(state === (sent[at - 1] ?? J))).join('');
  const bytes = bits.replaceAll('1111110', '111111').match(/.{8}/g) ?? [];
  return bytes.slice(1).map((byte) => parseInt([...byte].reverse().join(''), 2));
}

/** `cable` can `send(states)`, `receive()` them, and `idle(bitTimes)`. Gives the bytes of the data stage, or `stall`. */
export function controlTransfer(cable, setup, data = []) {
  /** Gives the device's answer, once that is no NAK. */
  function transaction(token, packet?) {
    for (let left = TRIES; left > 0; left--) {
      cable.idle(PAUSE);
      cable.send([...encode([token, ...ENDPOINT_ZERO]), ...(packet ? [J, J, ...encode(packet)] : [])]);
      const [pid, ...rest] = decode(cable.receive());
      if (pid === undefined) throw new Error('The device did not answer');
      if (pid === NAK) continue;
      if (pid === STALL || pid === ACK) return pid === ACK ? [] : 'stall';
      const bytes = rest.slice(0, -2);
      if (`${withCrc(bytes)}` !== `${rest}`) throw new Error('A packet from the device failed its CRC');
      cable.send([J, ...encode([ACK])]);
      return bytes;
    }
    throw new Error('The device stayed busy');
  }

  const length = setup[6] | (setup[7] << 8);
  const received = [];
  transaction(SETUP, [DATA0, ...withCrc(setup)]);
  for (let at = 0, odd = true; at < length; at += MAX_PACKET, odd = !odd) {
    const answer =
      setup[0] & 0x80
        ? transaction(IN)
        : transaction(OUT, [odd ? DATA1 : DATA0, ...withCrc(data.slice(at, at + MAX_PACKET))]);
    if (answer === 'stall') return answer;
    received.push(...answer);
    if (setup[0] & 0x80 && answer.length < MAX_PACKET) break;
  }
  const status = setup[0] & 0x80 && length ? transaction(OUT, [DATA1, ...withCrc([])]) : transaction(IN);
  return status === 'stall' ? status : received;
}
