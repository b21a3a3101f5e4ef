export type { ArchiveOptions } from './archive-options.js';
export { Archive } from './archive.js';
export type { Bank, Banks } from './banks.js';
export type { Files } from './files.js';
export { FlashBank } from './flash-bank.js';
export { Resource, type ResourceOptions } from './resource.js';
export { serveResources, type ResourceHandler } from './serve-resources.js';
export type { ServeOptions } from './serving/options.js';
