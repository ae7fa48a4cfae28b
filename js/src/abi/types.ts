import type { DocumentType } from '../document/codec.js'
import type { DecodeOptions } from '../document/options.js'

/** One parameter of a JSON ABI. */
export interface AbiParameter {
  readonly type: string
  readonly name?: string | undefined
  readonly indexed?: boolean | undefined
  readonly components?: readonly AbiParameter[] | undefined
}

/** One entry of a JSON ABI. */
export interface AbiItem {
  readonly type?: string | undefined
  readonly name?: string | undefined
  readonly inputs?: readonly AbiParameter[] | undefined
  readonly outputs?: readonly AbiParameter[] | undefined
  readonly anonymous?: boolean | undefined
}

/** A JSON ABI. It is prepared once and cached by identity, so keep it and do not change it. */
export type Abi = readonly AbiItem[]

/** A JSON ABI, a list of signatures, ethers' fragments or `Interface`, an artifact, solc's output, or the text of any. */
export type AbiSource = Abi | readonly (string | object)[] | object | string

/** How the documents inside ABI data are found and read. */
export interface AbiOptions extends Omit<DecodeOptions, 'as'> {
  abi: AbiSource
  /**
   * Exactly these `bytes` are documents, and any other stays hex. Each is a parameter's name or position, or a
   * dotted path into a tuple. By default, a `bytes` that is valid BSON is a document.
   */
  bson?: readonly string[] | undefined
  /** A schema, codec or class for every document; or one for each name, as in `{ invoice: Invoice }` or `{ 'bill.data': Invoice }`. */
  as?: DocumentType | Readonly<Record<string, DocumentType>> | undefined
}
