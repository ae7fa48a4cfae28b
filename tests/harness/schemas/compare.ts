// Holds what generated code makes of each payload against what JavaScript makes of it.

import { type Hex, validate } from 'evm-bson'
import type { Case, Outcome, Subject } from './cases.js'

export interface Mismatch extends Case {
  language: string
  description: object
  actual: Outcome
}

const SCHEMA_FAULT = /^(WrongType|OutOfRange|Inexact|NotFinite|InvalidValue|MissingField|DuplicateName)$/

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
  { hasAny, schema }: Subject,
  { change, expected, payload }: Case,
  actual: Outcome,
  isContract: boolean,
): boolean {
  // Damage can also make a field misfit. A contract stops there, where the others look on and name the damage.
  if (isContract && isMalformed(payload) && MISFIT.test(actual.error ?? '')) return true
  // A field under another's name can be two faults: a name is missing or doubled, and a value is wrong.
  const errors = [expected.error ?? '', actual.error ?? '']
  if (/renamed|added/.test(change) && errors.some((error) => /^(MissingField|DuplicateName)$/.test(error))) {
    return errors.every((error) => SCHEMA_FAULT.test(error))
  }
  if (expected.error !== undefined || actual.error !== undefined) return expected.error === actual.error
  if (expected.hash !== actual.hash) return false
  if (expected.encoded === actual.encoded && (actual.struct ?? expected.struct) === expected.struct) return true
  // A value of any type keeps its bytes in Solidity and Rust, where JavaScript respells it.
  return hasAny && change !== 'none' && schema.encodeHex(schema.decode(actual.encoded as Hex)) === expected.encoded
}

function isMalformed(payload: Hex): boolean {
  try {
    validate(payload)
    return false
  } catch {
    return true
  }
}
