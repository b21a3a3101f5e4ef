/**
 * Sources and sinks of bytes, with the Web Streams that they read and write.
 * @module bytewell
 */
export * from './context/index.js';
export * from './core/index.js';
export * from './live/index.js';
export * from './pool/index.js';
export * from './sinks/index.js';
export * from './sources/index.js';
