import { ByteArrayOutputStream, DataOutputStream } from 'bytewell';

const RATE = 44_100;

/** A WAV file of a sine wave: something that a browser asks for in ranges. */
export function tone(hertz: number, seconds: number): Uint8Array {
  const samples = RATE * seconds;
  const sink = new ByteArrayOutputStream();
  const out = new DataOutputStream(sink);
  out.writeString('RIFF');
  out.writeIntLE(36 + 2 * samples);
  out.writeString('WAVEfmt ');
  out.writeIntLE(16); // the length of the format
  out.writeShortLE(1); // PCM
  out.writeShortLE(1); // channels
  out.writeIntLE(RATE);
  out.writeIntLE(2 * RATE); // bytes a second
  out.writeShortLE(2); // bytes a sample
  out.writeShortLE(16); // bits a sample
  out.writeString('data');
  out.writeIntLE(2 * samples);
  for (let i = 0; i < samples; i++) out.writeShortLE(Math.round(8000 * Math.sin((2 * Math.PI * hertz * i) / RATE)));
  return sink.toByteArray();
}
