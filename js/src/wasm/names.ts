// Short field names, packed for the tape to Wasm, so that writing one takes two stores and no loop.

export const LONGEST_NAME = 16
const MOST_NAMES = 2048

export class Name {
  /** Its length, or zero if it is not packed. */
  readonly size: number = 0
  /** Its bytes, as two doubles. ASCII that stops short of 0x7f never forms a NaN, so every bit survives. */
  readonly first: number = 0.5
  readonly second: number = 0.5
  /** The name that last came after it. */
  next: Name = this

  constructor(readonly text: string) {
    if (text.length > LONGEST_NAME || !/^[ -~]+$/.test(text)) return
    scratch ??= new DataView(new ArrayBuffer(LONGEST_NAME))
    for (let index = 0; index < text.length; index++) scratch.setUint8(index, text.charCodeAt(index))
    this.size = text.length
    this.first = scratch.getFloat64(0, true)
    this.second = scratch.getFloat64(8, true)
  }
}

let scratch: DataView | undefined
const names = /* @__PURE__ */ new Map<string, Name>()

export function nameOf(text: string): Name {
  // A long name shares the entry of the empty one, and so is not kept alive.
  const key = text.length > LONGEST_NAME ? '' : text
  let name = names.get(key)
  if (name === undefined) {
    if (names.size === MOST_NAMES) {
      for (const old of names.values()) old.next = old
      names.clear()
    }
    name = new Name(key)
    names.set(key, name)
  }
  return name
}
