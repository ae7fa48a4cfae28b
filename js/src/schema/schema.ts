import { BsonError } from '../base/error.js'
import type { Data, Document, Hex } from '../base/types.js'
import { decode, encode, encodeHex } from '../document/operations.js'
import type { EncodeOptions } from '../document/options.js'
import type { DocumentShape, UnionShape } from './field.js'
import { type Convert, Field } from './field.js'
import { fromPlain, toPlain } from './plain.js'

type Options = Omit<EncodeOptions, 'as'>

/** Version 1 of the Standard Schema interface, which form and API libraries accept. */
export interface StandardProperties<Input, Output> {
  readonly version: 1
  readonly vendor: string
  readonly validate: (
    value: unknown,
  ) =>
    | { readonly value: Output; readonly issues?: undefined }
    | { readonly issues: readonly { readonly message: string; readonly path?: readonly PropertyKey[] | undefined }[] }
  readonly types?: { readonly input: Input; readonly output: Output } | undefined
}

/** The schema of a whole document. It can also stand as a field of another. */
export class Schema<Output, Input = Output> extends Field<Output, Input> {
  /** Its `validate` gives what decoding the encoded value would. */
  readonly '~standard': StandardProperties<Input, Output>

  /** @internal */
  constructor(toStored: Convert, fromStored: Convert<Output>, shape: DocumentShape | UnionShape) {
    super(toStored, fromStored, { shape })
    this['~standard'] = {
      version: 1,
      vendor: 'evm-bson',
      validate: (value) => {
        try {
          return { value: this.decode(this.encode(value as Input)) }
        } catch (error) {
          if (!(error instanceof BsonError)) throw error
          const path = error.path?.split('.').map((step) => (/^\d+$/.test(step) ? Number(step) : step))
          return { issues: [{ message: error.reason, path }] }
        }
      },
    }
  }

  /** Checks a value and writes it, with its fields in the declared order. */
  encode(value: Input, options?: Options): Uint8Array {
    return encode(this.toStored(value) as object, options)
  }

  /** As `encode`, in `0x` hex. */
  encodeHex(value: Input, options?: Options): Hex {
    return encodeHex(this.toStored(value) as object, options)
  }

  /** Reads a document and checks it. An error names the field's path. */
  decode(data: Data, options?: Pick<Options, 'uuid'>): Output {
    return decode<Output>(data, { as: this, uuid: options?.uuid })
  }

  /** A checked value as data that JSON and structured clones keep whole: amounts and big integers as text, ISO dates, hex. */
  toPlain(value: Input): Document {
    return toPlain(this, this.decode(this.encode(value))) as Document
  }

  /** The value that `toPlain` was given, checked. */
  fromPlain(plain: unknown): Output {
    return this.decode(this.encode(fromPlain(this, plain) as Input))
  }
}
