export { ByteArrayInputStream } from './byte-array-input-stream.js';
export { DataInputStream } from './data-input-stream.js';
