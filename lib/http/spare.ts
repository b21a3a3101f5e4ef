/** A clone to pass on in place of a rebuilt message, unless something has taken the body already. */
export function spareOf<T extends Request | Response>(message: T): T | undefined {
  try {
    return message.clone() as T;
  } catch {
    return undefined;
  }
}
