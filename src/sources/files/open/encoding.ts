import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';

type Decode = (chunk: Buffer) => string;

/** Decodes a stream in the Unicode encoding that its first bytes show. */
export function streamDecoder(head: Buffer): Decode {
  const wide = wideEncodingOf(head);
  if (wide) {
    const decoder = new TextDecoder(wide);
    return (chunk) => decoder.decode(chunk, { stream: true });
  }
  const decoder = new StringDecoder('utf8');
  return (chunk) => decoder.write(chunk);
}

/** Dates and figures are the same in every legacy code page, so which one it is never matters. */
export function decodeText(bytes: Buffer): string {
  const isUnicode = wideEncodingOf(bytes) !== undefined || isUtf8(bytes);
  const text = isUnicode ? streamDecoder(bytes)(bytes) : bytes.toString('latin1');
  // Files joined end to end have byte-order marks inside, and DOS ends a file with Ctrl-Z.
  return text.replaceAll('\ufeff', '').replaceAll('ï»¿', '').replaceAll('\x1a', '');
}

function wideEncodingOf([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}
