import { I2CException } from '../i2c-exception.js';
import type { BlockRead, BlockWritten } from './blocks.js';

/**
 * The functions of `Bus` as the callback side of `i2c-bus` has them, and the `…Sync` ones, which throw. After its error,
 * a callback gets a block's count and buffer, or else the result.
 */
export type CallbackSide<Bus> = {
  [Name in keyof Bus]: Bus[Name] extends (...args: infer Args) => Promise<infer Result>
    ? (
        ...args: [
          ...Args,
          callback: (
            error: Error | null,
            ...results: Result extends Record<'buffer', infer T> ? [number, T] : [Result]
          ) => void,
        ]
      ) => void
    : never;
} & { [Name in keyof Bus & string as `${Name}Sync`]: (...args: unknown[]) => never };

type Call = (...args: unknown[]) => Promise<unknown>;

function resultsOf(result: unknown): unknown[] {
  const { bytesRead, bytesWritten, buffer } = Object(result) as Partial<BlockRead<unknown> & BlockWritten<unknown>>;
  return buffer ? [bytesRead ?? bytesWritten, buffer] : [result];
}

/** Lets each function of `bus` take a callback last, in place of giving a promise. */
export function withCallbacks<Bus extends object>(bus: Bus): Bus & CallbackSide<Bus> {
  const shape: Record<string, unknown> = {};
  for (const [name, call] of Object.entries(bus) as [string, Call][]) {
    shape[name] = (...args: unknown[]) => {
      if (typeof args.at(-1) !== 'function') return call(...args);
      const callback = args.pop() as (error: unknown, ...results: unknown[]) => void;
      void call(...args).then((result) => callback(null, ...resultsOf(result)), callback);
    };
    shape[`${name}Sync`] = () => {
      const reason = `an adapter answers through the event loop, which it would block. Use ${name}`;
      throw new I2CException('unsupported', `${name}Sync cannot work: ${reason}, with a callback or await`);
    };
  }
  return shape as Bus & CallbackSide<Bus>;
}
