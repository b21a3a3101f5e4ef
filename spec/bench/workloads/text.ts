import { TextBuffer } from 'bytewell';
import { pattern } from '../../support/bytes.js';

const letters = (length, seed) => String.fromCharCode(...pattern(length, seed).map((byte) => 0x61 + (byte % 26)));

/** Reading a character makes the engine flatten a string that it had only joined, as any real use would. */
const flat = (text) => (text.charCodeAt(text.length >> 1), text);

function building(pieces) {
  return {
    ours: {
      TextBuffer() {
        const buffer = new TextBuffer();
        for (let i = 0; i < pieces.length; i++) buffer.append(pieces[i]);
        return flat(buffer.contentsAsString());
      },
    },
    peers: {
      concatenation() {
        let text = '';
        for (let i = 0; i < pieces.length; i++) text += pieces[i];
        return flat(text);
      },
      join() {
        const list = [];
        for (let i = 0; i < pieces.length; i++) list.push(pieces[i]);
        return flat(list.join(''));
      },
    },
  };
}

function tokens() {
  const words = Array.from(pattern(200_000), (byte, i) => letters(1 + (byte & 15), i));
  const buffer = new TextBuffer();
  return {
    ours: {
      TextBuffer: () =>
        words.map((word) => {
          buffer.resetWithEmpty();
          for (let i = 0; i < word.length; i++) buffer.append(word[i]);
          return flat(buffer.contentsAsString());
        }),
    },
    peers: {
      concatenation: () =>
        words.map((word) => {
          let text = '';
          for (let i = 0; i < word.length; i++) text += word[i];
          return flat(text);
        }),
      join: () =>
        words.map((word) => {
          const list = [];
          for (let i = 0; i < word.length; i++) list.push(word[i]);
          return flat(list.join(''));
        }),
    },
  };
}

export const workloads = [
  { name: 'One text of 2 million single characters', setup: () => building([...letters(1000, 1).repeat(2000)]) },
  {
    name: 'One text of 200,000 strings of 1 to 32 characters',
    setup: () => building(Array.from(pattern(200_000), (byte, i) => letters(1 + (byte & 31), i))),
  },
  { name: '200,000 short tokens, each a character at a time', setup: tokens },
];
