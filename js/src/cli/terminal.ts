// What reaches a terminal.

/** Controls, and the marks that reorder or break a line. JSON has already escaped those below U+0020. */
const UNSAFE = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g
const QUIET_MILLIS = 500
const REDRAW_MILLIS = 100

const toEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** JSON that means the same and cannot steer a terminal. */
export function safeJson(json: string): string {
  return json.replace(UNSAFE, toEscape)
}

/** Any text, on one line that cannot steer a terminal. */
export function safeLine(text: string): string {
  return safeJson(text).replace(/\p{Control}/gu, toEscape)
}

/** A line on standard error. */
export function warn(message: string): void {
  progress.clear()
  process.stderr.write(`evm-bson: ${safeLine(message)}\n`)
}

/** One line on standard error that rewrites itself, if that is a terminal and the work is long. */
class Progress {
  private nextDraw = Date.now() + QUIET_MILLIS
  private isShown = false

  show(describe: () => string): void {
    if (!process.stderr.isTTY || Date.now() < this.nextDraw) return
    this.nextDraw = Date.now() + REDRAW_MILLIS
    this.isShown = true
    process.stderr.write(`\r${describe()}\x1b[K`)
  }

  clear(): void {
    if (this.isShown) process.stderr.write('\r\x1b[K')
    this.isShown = false
  }
}

export const progress = new Progress()
