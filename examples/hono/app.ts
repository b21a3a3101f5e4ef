// A webhook gateway: it limits the body, checks its signature, reads it as JSON and forwards it byte for byte.
import { LimitExceededException } from 'bytewell';
import { ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
import { Hono, type MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { isSignedBy } from './signature.js';

interface Env {
  Variables: { body: ContentCachingRequestWrapper };
}

export interface Settings {
  secret: string;
  upstream: string;
  maxBodySize: number;
  log: (line: string) => void;
}

class LimitedRequest extends ContentCachingRequestWrapper {
  protected override handleContentOverflow(limit: number): void {
    throw new HTTPException(413, { message: `The body is over ${limit} bytes` });
  }
}

/** Lets everything after it read the body through `c.var.body`, and logs the start of whatever was read. */
function cacheBody({ maxBodySize, log }: Settings): MiddlewareHandler<Env> {
  return async (c, next) => {
    const body = new LimitedRequest(c.req.raw, maxBodySize, { maxDecodedSize: maxBodySize });
    c.set('body', body);
    await next();
    const start = new TextDecoder().decode(body.getContentAsByteArray().subarray(0, 80));
    log(`${c.req.method} ${c.req.path} ${c.res.status} ${JSON.stringify(start)}`);
  };
}

function verifySignature({ secret }: Settings): MiddlewareHandler<Env> {
  return async (c, next) => {
    if (!isSignedBy(secret, await c.var.body.bytes(), c.req.header('x-signature'))) {
      throw new HTTPException(401, { message: 'The signature does not match the body' });
    }
    await next();
  };
}

/** A small compressed body can still be too large once it is decoded. */
function notJson(error: unknown): null {
  if (error instanceof LimitExceededException) throw new HTTPException(413, { message: error.message });
  return null;
}

export function createApp(settings: Settings): Hono<Env> {
  return new Hono<Env>().use(cacheBody(settings)).post('/webhook', verifySignature(settings), async (c) => {
    const event = await c.var.body.json<{ type?: unknown } | null>().catch(notJson);
    if (typeof event?.type !== 'string') return c.text('The body must be JSON with a "type"', 400);
    const url = new URL(settings.upstream);
    url.searchParams.set('type', event.type);
    return new ContentCachingResponseWrapper(await fetch(await c.var.body.toRequest({ url })), 1024).toResponse();
  });
}
