// Holds what generated code makes of each payload against what JavaScript makes of it.

import { type BsonError, type Hex, validate } from 'evm-bson'
import { hexToBytes } from 'viem'
import type { Case, Outcome, Subject } from './cases.js'

export interface Mismatch extends Case {
  language: string
  description: object
  actual: Outcome
}

const SCHEMA_FAULT = /^(WrongType|OutOfRange|Inexact|NotFinite|InvalidValue|MissingField|DuplicateName|TooDeep)$/

const MISFIT = /^(WrongType|OutOfRange|Inexact|NotFinite|InvalidValue|MissingField|UnknownField)$/

export function mismatchesOf(language: string, subjects: Subject[], outcomes: Outcome[][]): Mismatch[] {
  return subjects.flatMap((subject, which) =>
    subject.cases.flatMap((one, index) => {
      const actual = outcomes[which]?.[index] ?? { error: 'no answer' }
      return agrees(subject, one, actual, language !== 'Rust')
        ? []
        : [{ language, actual, ...one, description: subject.description }]
    }),
  )
}

function agrees(
  { hasAny, schema, description }: Subject,
  { change, expected, payload }: Case,
  actual: Outcome,
  isContract: boolean,
): boolean {
  // Damage can also make a field misfit. A contract stops there, where the others look on and name the damage.
  const damage = isContract ? damageIn(hexToBytes(payload)) : []
  if (damage.length > 0 && MISFIT.test(actual.error ?? '')) return true
  // It can also be two faults. In search of a union's tag, a contract passes over names and meets the second first.
  if (damage.length > 1 && damage.includes(actual.error ?? '')) return true
  // A field under another's name can be two faults: a name is missing or doubled, and a value is wrong or too deep.
  const errors = [expected.error ?? '', actual.error ?? '']
  if (/renamed|added/.test(change) && errors.some((error) => /^(MissingField|DuplicateName)$/.test(error))) {
    return errors.every((error) => SCHEMA_FAULT.test(error))
  }
  // When no version fits, the error is the first's, in which a payload of another version has several faults.
  if (change === 'renamed' && hasVersions(description) && errors.every((error) => MISFIT.test(error))) return true
  if (expected.error !== undefined || actual.error !== undefined) return expected.error === actual.error
  if (expected.hash !== actual.hash) return false
  if (expected.encoded === actual.encoded && (actual.struct ?? expected.struct) === expected.struct) return true
  // A value of any type keeps its bytes in Solidity and Rust, where JavaScript respells it.
  return hasAny && change !== 'none' && schema.encodeHex(schema.decode(actual.encoded as Hex)) === expected.encoded
}

function hasVersions(description: object): boolean {
  return JSON.stringify(description).includes('"type":"versions"')
}

/** The first fault, and those that show once each byte that is not UTF-8 is made a letter. */
function damageIn(payload: Uint8Array): string[] {
  try {
    validate(payload)
    return []
  } catch (error) {
    const { code, offset = 0 } = error as BsonError
    return [code, ...(code === 'InvalidUtf8' ? damageIn(payload.with(offset, 0x61)) : [])]
  }
}
