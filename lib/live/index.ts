export type { TextOptions } from '../core/text/line-scanner.js';
export { BufferedInputStream } from './buffered-input-stream.js';
export type { LineOptions } from './line-reader.js';
export type { ReadOptions } from './live-buffer.js';
export type { LiveDataInput } from './live-data-input.js';
export type { LiveInputStream } from './live-input-stream.js';
export { SocketInputStream, type OpeningSocket, type SocketOptions } from './socket-input-stream.js';
export type { WebSocketLike } from './web-socket-feed.js';
