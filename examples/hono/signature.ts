import { createHmac, timingSafeEqual } from 'node:crypto';

export function sign(secret: string, body: Uint8Array | string): string {
  return createHmac('sha256', secret).update(body).digest('hex');
}

export function isSignedBy(secret: string, body: Uint8Array, signature = ''): boolean {
  const expected = Buffer.from(sign(secret, body));
  const given = Buffer.from(signature);
  return given.length === expected.length && timingSafeEqual(given, expected);
}
