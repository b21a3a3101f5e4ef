import { copyOf } from '../../core/bytes.js';
import { checkType } from '../../core/checks.js';
import { resolveCharset } from '../../core/text/charset.js';
import { createDecoder } from '../../core/text/decode.js';

/** Decodes the name of an entry, given whether its header flags it as UTF-8. */
export type NameDecoder = (bytes: Uint8Array, flagged: boolean) => string;

/** The upper halves of the code pages that Windows uses in America and western Europe, which `TextDecoder` lacks. */
const CODE_PAGES: Record<string, string> = {
  437:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
    '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
  850:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐' +
    '└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0',
};

function legacyDecoder(nameCharset: string): (bytes: Uint8Array) => string {
  const page = /^(?:cp|ibm)?-?(437|850)$/i.exec(nameCharset)?.[1];
  if (!page) return createDecoder(resolveCharset(nameCharset));
  const character = (byte: number): string => (byte < 0x80 ? String.fromCharCode(byte) : CODE_PAGES[page][byte - 0x80]);
  return (bytes) => Array.from(bytes, character).join('');
}

/** Reads a name as UTF-8 if it is flagged or valid as such, and otherwise in `nameCharset`. */
export function createNameDecoder(nameCharset: unknown = 'IBM437'): NameDecoder {
  const legacy = legacyDecoder(checkType('nameCharset', nameCharset, 'string'));
  const utf8 = createDecoder('utf-8');
  return (view, flagged) => {
    // Browsers refuse to decode shared and resizable memory.
    const bytes = copyOf(view);
    const name = utf8(bytes);
    // Malformed bytes and the character U+FFFD both decode to U+FFFD, but only the latter encodes back to itself.
    const valid = !name.includes('\ufffd') || new TextEncoder().encode(name).join() === bytes.join();
    return flagged || valid ? name : legacy(bytes);
  };
}
