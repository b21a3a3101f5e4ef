/** `end`, or one less if cutting `text` there could split a surrogate pair. */
export function safeEnd(text: string, end: number): number {
  return text.charCodeAt(end - 1) >> 10 === 0xd800 >> 10 ? end - 1 : end;
}
