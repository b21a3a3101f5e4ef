// Every entry point but the polyfill, for dist/bytewell.min.js: one module that needs no bundler and no import map.
export * from './http/index.js';
export * from './i2c/index.js';
export * from './i2c/testing/index.js';
export * from './index.js';
export * from './resource/index.js';
