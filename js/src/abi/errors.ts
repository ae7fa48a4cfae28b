import { BsonError } from '../base/error.js'
import { checkOptions, LATER, type Rules } from '../base/options.js'
import { type Data, isData, type Loose } from '../base/types.js'
import type { DocumentType } from '../document/codec.js'
import { asData, pathAt } from '../document/operations.js'
import { errorsAbi } from '../generated/errors-abi.js'
import { Limit } from '../generated/protocol.js'
import { SELECTOR_SIZE, selectorOf } from './calls.js'
import { ABI_RULES, isByName } from './documents.js'
import { notInAbi, prepareAbi } from './prepared.js'
import type { AbiOptions, AbiSource } from './types.js'
import { decodeValues } from './values.js'

const SOLIDITY_ERRORS = [
  { type: 'error', name: 'Error', inputs: [{ name: 'reason', type: 'string' }] },
  { type: 'error', name: 'Panic', inputs: [{ name: 'code', type: 'uint256' }] },
]

const RULES: Rules = { ...ABI_RULES, data: LATER, document: LATER }

/** Options of `decodeError`. */
export interface ErrorOptions extends Omit<AbiOptions, 'abi'> {
  /** The revert data. */
  data: Data
  /** For the contract's own errors. */
  abi?: AbiSource | undefined
  /** What was sent: its bytes, or the value that was encoded with these options. */
  document?: Data | object | undefined
}

/** Why a contract reverted. */
export interface DecodedError {
  errorName: string
  args: Loose
  /** The field that was refused, if the error names it, or has an offset and the document is given. */
  path?: string
}

/** A contract's revert data. It knows `Error`, `Panic`, this package's errors, and those of `abi`. */
export function decodeError(options: ErrorOptions): DecodedError {
  checkOptions(options, RULES)
  const { data, abi, document } = options ?? {}
  const selector = selectorOf(data, 'revert data')
  const ours = prepareAbi(errorsAbi).errorBySelector(selector)
  const known = ours ?? prepareAbi(SOLIDITY_ERRORS).errorBySelector(selector)
  const error = known ?? (abi === undefined ? undefined : prepareAbi(abi).errorBySelector(selector))
  if (error === undefined) throw notInAbi(`error with the selector ${selector}`)
  // An error may quote the very document that it refuses, so only a type given by name applies to its arguments.
  const reading = known
    ? { abi: [] }
    : { ...options, abi: abi as AbiSource, as: isByName(options.as) ? options.as : undefined }
  const args = decodeValues(error.inputs, data, undefined, SELECTOR_SIZE, reading)
  const place = ours?.inputs.tuple.nodes[0]?.name
  const hasOffset = place === 'offset' && Number(args[0]) <= Limit.Document
  const path =
    hasOffset && document !== undefined
      ? locate(document, Number(args[0]), options)
      : place === 'field'
        ? (args[0] as string)
        : undefined
  return { errorName: error.name, args: args.length === 0 ? undefined : args, ...(path !== undefined && { path }) }
}

function locate(document: Data | object, offset: number, options: ErrorOptions): string | undefined {
  const data = isData(document) ? document : asData(document, { ...options, as: onlyType(options) })
  try {
    return pathAt(data, offset)
  } catch {
    // Bytes that are no document have no fields, and may be why the contract reverted.
    return undefined
  }
}

/** A schema moves fields, so an offset means nothing without the one that the document was sent through. */
function onlyType({ as: types }: ErrorOptions): DocumentType | undefined {
  if (!isByName(types)) return types
  const distinct = [...new Set(Object.values(types))]
  if (distinct.length <= 1) return distinct[0]
  throw new BsonError('Ambiguous', 'as has several types: give the document as the bytes that were sent')
}
