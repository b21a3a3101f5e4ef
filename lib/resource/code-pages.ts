/** The upper halves of the DOS code pages of America, western and central Europe, which `TextDecoder` lacks. */
const CODE_PAGES: Record<string, string> = {
  437:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
    '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
  850:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐' +
    '└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0',
  852:
    'ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐' +
    '└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u00ad˝˛ˇ˘§÷¸°¨˙űŘř■\u00a0',
};

/** The upper half of the code page that `charset` names, by any of Java's names for it, if it is one of these. */
export function findCodePage(charset: unknown): string | undefined {
  if (typeof charset !== 'string') return undefined;
  const [, number] =
    /^(?:cp|ibm|windows|cspc8codepage|cspcp?)?[-_]?(437|85[02])(?:multilingual)?$/i.exec(charset) ?? [];
  return CODE_PAGES[number];
}

/** Turns text that was read as ISO-8859-1, one character for each byte, into what it says in a code page. */
export function inCodePage(page: string, text: string): string {
  return text.replace(/[\x80-\xff]/g, (character) => page[character.charCodeAt(0) - 0x80]);
}
