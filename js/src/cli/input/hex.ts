import { BsonError, quote } from '../../base/error.js'
import type { Pieces } from './source.js'

/** Some bytes, and where their text starts. `isPrefixed` says that a `0x` came before them. */
export interface HexRun {
  bytes: Buffer
  isPrefixed: boolean
  line: number
  column: number
}

const TOKEN = /(\r\n?|\n)|([\s"',]+?)|(0x)?((?:(?!0x)[\da-f])+|(?<=0x))|(.)/gisy

/** Hex as people paste it: in any case, with or without `0x`, wrapped anywhere, in quotes or not. */
export async function* readHex(pieces: Pieces): AsyncGenerator<HexRun[]> {
  const decoder = new TextDecoder()
  let [line, column, held, halfByte] = [1, 1, '', '']

  function scan(text: string, runs: HexRun[]): void {
    for (const [token, newline, , prefix, digits, other] of text.matchAll(TOKEN)) {
      if (other !== undefined)
        throw new BsonError('InvalidHex', `expected a hex digit, found ${quote(other)}`, { line, column })
      if (digits !== undefined) {
        if (prefix && halfByte) throw oddDigits()
        const all = halfByte + digits
        halfByte = all.slice(all.length & ~1)
        runs.push({ bytes: Buffer.from(all, 'hex'), isPrefixed: prefix !== undefined, line, column })
      }
      if (newline) line++
      column = newline ? 1 : column + token.length
    }
  }

  function* read(text: string): Generator<HexRun[]> {
    const runs: HexRun[] = []
    try {
      scan(text, runs)
    } finally {
      // What came before a fault is still delivered.
      yield runs
    }
  }

  const oddDigits = (): BsonError =>
    new BsonError('InvalidHex', 'the hex before this has an odd count of digits', { line, column })

  for await (const piece of pieces) {
    const text = held + decoder.decode(piece, { stream: true })
    // The next piece may turn these into `0x` or CRLF.
    held = /[0\r]$/.test(text) ? text.slice(-1) : ''
    yield* read(text.slice(0, text.length - held.length))
  }
  yield* read(held + decoder.decode())
  if (halfByte) throw oddDigits()
}
