export { ByteArrayBuilder } from './byte-array-builder.js';
export { ByteArrayOutputStream } from './byte-array-output-stream.js';
export type { DataOutput } from './data-output.js';
export { DataOutputStream } from './data-output-stream.js';
export { DrainableOutputStream } from './drainable-output-stream.js';
export { FastByteArrayOutputStream } from './fast-byte-array-output-stream.js';
export type { MemorySink } from './memory-sink.js';
export { ReusableByteBuffer } from './reusable-byte-buffer.js';
