// Why a contract refused, from whatever its client printed, and in which of the documents.

import { decodeError } from '../abi/errors.js'
import { BsonError, quote } from '../base/error.js'
import { hash } from '../document/operations.js'
import { errorsAbi } from '../generated/errors-abi.js'
import { type Element, walk } from './outline.js'

export interface Revert {
  errorName: string
  /** As in `OutOfRange(33)`. */
  text: string
  /** An offset, or the name of a field that is missing. */
  argument: unknown
}

export interface Suspect {
  top: Element
  where: string
  /** Its own fault, or why it does not fit the schema. */
  error: BsonError | undefined
}

export interface Blame<T> {
  text: string
  /** Only if the revert can mean one place alone. */
  place?: { suspect: T; offset: number }
}

/** Anvil prints a colon between the selector and the rest. */
const DATA = /(?<!\w)(?:0x)?([\da-f]{8})(?::\s*(?:0x)?(?=[\da-f]{64}))?((?:[\da-f]{64})*)(?!\w)/gi
/** Anvil prints data that happens to be UTF-8 as text, of which a name is what can be seen. */
const SPELT = /(0x[\da-f]{8}): [\p{Control} ]*([^\p{Control}]+)/u
/** viem prints the signature first, and Foundry a large number in two ways. */
const CALL =
  /\b([A-Z]\w+)(?:\((?:uint256|string)[\w ]*\)\s*)?\((?!uint256|string[ )])(?:(\d+)n?(?: \[.*?\])?|["']?([^\n]*?)["']?)\)/g
/** It is all that ethers puts in the message of an error that it has decoded. */
const SIGNATURE = /\b([A-Z]\w+)\((?:uint256|string)/g

/** `pasted` may be a client's whole message. The last known error in it counts. */
export function revertOf(pasted: string): Revert {
  let failure: unknown = new BsonError(
    'InvalidValue',
    'expected revert data in hex, or an error such as WrongType(590)',
  )
  for (const [, selector, words] of [...pasted.matchAll(DATA)].reverse()) {
    try {
      const { errorName, args = [] } = decodeError({ data: `0x${selector}${words}` })
      return revert(errorName, args[0])
    } catch (error) {
      failure = error
    }
  }
  const [, selector, field] = SPELT.exec(pasted) ?? []
  if (field && selector === hash(new TextEncoder().encode('MissingField(string)')).slice(0, 10))
    return revert('MissingField', field)
  const isOurs = ([, name]: string[]): boolean => errorsAbi.some((error) => error.name === name)
  const [, name, number, text] = [...pasted.matchAll(CALL)].findLast(isOurs) ?? []
  if (name === undefined && [...pasted.matchAll(SIGNATURE)].some(isOurs))
    throw new BsonError('InvalidValue', 'it names the error but not its argument: paste the whole error, with its data')
  if (name === undefined) throw failure
  return revert(name, number === undefined ? text || undefined : name === 'MissingField' ? number : BigInt(number))
}

function revert(errorName: string, argument: unknown): Revert {
  return {
    errorName,
    argument,
    text: `${errorName}(${typeof argument === 'string' ? quote(argument) : (argument ?? '')})`,
  }
}

/** Revert data does not say which document it means, so it is blamed on one only if the others are ruled out. */
export function blame<T extends Suspect>(revert: Revert, suspects: T[]): Blame<T> {
  const { errorName, argument } = revert
  const start = `the contract reverted with ${revert.text}`
  const isMissing = errorName === 'MissingField'
  if (!isMissing && (typeof argument !== 'bigint' || errorName === 'Panic'))
    return { text: `${start}, which names no byte` }
  const known = suspects.filter(
    ({ error }) => error?.code === errorName && (isMissing || error.offset === Number(argument)),
  )
  const found = isMissing
    ? known.length > 0
      ? known.map((suspect) => ({ suspect, offset: suspect.error?.offset ?? 0 }))
      : lacking(`${argument}`, suspects)
    : holding(Number(argument), known.length > 0 ? known : suspects)
  const describe = ({ suspect, offset }: (typeof found)[number]): string => {
    const [, names = []] = [...walk(suspect.top)].findLast(([each]) => each.start <= offset && offset < each.end) ?? []
    const field = names.length > 0 ? `in field ${quote(names.join('.'))}, ` : ''
    return `${field}at byte ${offset}${suspects.length > 1 ? ` of ${suspect.where}` : ''}`
  }
  const [only, ...others] = found
  if (only === undefined) return { text: `${start}, which fits no document here` }
  if (others.length === 0) return { text: `${start}, ${describe(only)}`, place: only }
  return {
    text: `${start}, which could be ${found.slice(0, 5).map(describe).join(', or ')}. A schema would tell which`,
  }
}

/** Those with an element that starts there; or else those that reach so far. */
function holding<T extends Suspect>(offset: number, suspects: T[]): { suspect: T; offset: number }[] {
  const exact = suspects.filter(({ top }) => [...walk(top)].some(([{ start }]) => start === offset))
  return (exact.length > 0 ? exact : suspects.filter(({ top }) => offset <= top.end)).map((suspect) => ({
    suspect,
    offset,
  }))
}

/** The documents without this field that are most like one that has it. If none has it, the outermost. */
function lacking<T extends Suspect>(name: string, suspects: T[]): { suspect: T; offset: number }[] {
  const documents = suspects.flatMap((suspect) =>
    [...walk(suspect.top)].flatMap(([{ type, start, children }]) =>
      type === 'document' ? [{ suspect, offset: start, names: children.map((child) => child.name) }] : [],
    ),
  )
  const company = new Set(documents.flatMap(({ names }) => (names.includes(name) ? names : [])))
  const without = documents.filter(({ names }) => !names.includes(name))
  const alike = without.filter(({ names }) => 2 * names.filter((each) => company.has(each)).length > names.length)
  return alike.length > 0 ? alike : without.filter(({ offset }) => offset === 0)
}
