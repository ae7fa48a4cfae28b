import { checkString } from '../base/checks.js'
import type { Codec } from '../document/codec.js'
import { decode, encode } from '../document/operations.js'
import { fromJson, toJson } from '../json/text.js'
import { Value } from '../values/value.js'

/** A document held as Extended JSON text, for code that passes it on without looking inside. */
export class JsonDocument extends Value {
  readonly text: string

  constructor(text: string) {
    super()
    this.text = checkString(text)
  }

  /** The text. */
  override toString(): string {
    return this.text
  }
}

/** Stores a `JsonDocument` as the document that it spells, and reads one back as relaxed JSON. */
export const jsonDocumentCodec: Codec<JsonDocument> = {
  type: JsonDocument,
  encode: (writer, { text }) => void writer.write(decode(fromJson(text), { lossless: true })),
  decode: (reader) => new JsonDocument(toJson(encode(reader.readExact()))),
}
