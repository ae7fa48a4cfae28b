// Hex as people paste it: in any case, with or without `0x`, wrapped or spaced anywhere, in quotes or not.

import { BsonError, quote } from '../base/error.js'
import type { Framer } from './framer.js'
import type { Pieces } from './pieces.js'

/** Some bytes, and where their text starts. */
export interface HexItem {
  bytes: Uint8Array
  line: number
  column: number
  /** A last digit that has no second one, and the error that says so. */
  half?: { digit: number; fault: BsonError }
}

const [SEPARATOR, OTHER] = [16, 17]
const [LINE_FEED, RETURN, ZERO, LOWER_X, LOWER_CASE] = [0x0a, 0x0d, 0x30, 0x78, 0x20]
const ASCII = Uint8Array.from({ length: 128 }, (_, code) => classify(code))
/** The next piece may make a prefix of this, or a longer number. */
const UNDECIDED = /0(x[\da-f]{0,2})?$/i

/** A digit's value, or what else the character is. */
function classify(code: number): number {
  const character = String.fromCharCode(code)
  return /[\da-f]/i.test(character) ? Number.parseInt(character, 16) : /[\s"',]/.test(character) ? SEPARATOR : OTHER
}

export async function* readHex(pieces: Pieces, framer: Framer): AsyncGenerator<HexItem[]> {
  const [decoder, scanner] = [new TextDecoder(), new Scanner(framer)]
  let held = ''
  try {
    for await (const piece of pieces) {
      const text = held + decoder.decode(piece, { stream: true })
      held = UNDECIDED.exec(text.slice(-4))?.[0] ?? ''
      scanner.scan(text, text.length - held.length)
      yield scanner.items.splice(0)
    }
    held += decoder.decode()
    scanner.scan(held, held.length)
    scanner.endDocument()
  } finally {
    // What came before a fault is still delivered.
    if (scanner.items.length > 0) yield scanner.items
  }
}

class Scanner {
  readonly items: HexItem[] = []
  private line = 1
  private column = 1
  private previous = 0
  private start: { line: number; column: number } | undefined
  private highDigit = -1

  constructor(private readonly framer: Framer) {}

  /** What lies beyond `end` is only looked at. */
  scan(text: string, end: number): void {
    const bytes = new Uint8Array((end >> 1) + 1)
    let [passed, count, missing] = [0, 0, this.framer.missing]
    const pass = (): void => {
      for (const document of this.framer.push(bytes.subarray(passed, count))) this.emit(document)
      passed = count
      missing = this.framer.missing
    }
    for (let at = 0; at < end; at++, this.column++) {
      const code = text.charCodeAt(at)
      const kind = ASCII[code] ?? classify(code)
      if (code === ZERO && (text.charCodeAt(at + 1) | LOWER_CASE) === LOWER_X) {
        // A new `0x` ends what came before it, so a short document cannot swallow the next. A list of bytes goes on.
        if (this.highDigit >= 0 || !isOneByte(text, at + 2)) {
          pass()
          this.endDocument()
          missing = this.framer.missing
        }
        this.start ??= { line: this.line, column: this.column }
        at++
        this.column++
      } else if (kind === OTHER) {
        throw this.fault(`expected a hex digit, found ${quote(String.fromCodePoint(text.codePointAt(at) as number))}`)
      } else if (kind === SEPARATOR) this.separate(code)
      else if (this.highDigit < 0) {
        this.start ??= { line: this.line, column: this.column }
        this.highDigit = kind
      } else {
        bytes[count++] = (this.highDigit << 4) | kind
        this.highDigit = -1
        if (--missing === 0) pass()
      }
      this.previous = code
    }
    pass()
  }

  endDocument(): void {
    const rest = this.framer.end()
    if (this.highDigit >= 0 && rest.length === 0) rest.push(new Uint8Array())
    const { start } = this
    for (const document of rest) {
      this.start = start
      this.emit(document)
    }
    if (this.highDigit >= 0) {
      const fault = this.fault('the hex before this has an odd count of digits')
      Object.assign(this.items.at(-1) as HexItem, { half: { digit: this.highDigit, fault } })
    }
    this.highDigit = -1
    this.start = undefined
  }

  private separate(code: number): void {
    if (code === RETURN || (code === LINE_FEED && this.previous !== RETURN)) this.line++
    if (code === RETURN || code === LINE_FEED) this.column = 0
  }

  private emit(bytes: Uint8Array): void {
    this.items.push({ bytes, line: 1, column: 1, ...this.start })
    this.start = undefined
  }

  private fault(reason: string): BsonError {
    return new BsonError('InvalidHex', reason, { line: this.line, column: this.column })
  }
}

function isOneByte(text: string, at: number): boolean {
  const isDigit = (index: number): boolean => (ASCII[text.charCodeAt(index)] ?? OTHER) < SEPARATOR
  return isDigit(at) && isDigit(at + 1) && !isDigit(at + 2)
}
