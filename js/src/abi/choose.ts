// Choosing among overloads, and among events that share a topic.

import { BsonError } from '../base/error.js'

/** The result of the one candidate that fits. If none does, the error of the one that came closest. */
export function onlyFit<T extends { signature: string }, Input, R>(
  candidates: T[],
  attempt: (candidate: T, input: Input) => R,
  input: Input,
  advice: string,
): R {
  return candidates.length === 1
    ? attempt(candidates[0] as T, input)
    : tryAll(candidates, (candidate) => attempt(candidate, input), advice)
}

function tryAll<T extends { signature: string }, R>(candidates: T[], attempt: (candidate: T) => R, advice: string): R {
  const errors: unknown[] = []
  const fits = candidates.flatMap((candidate) => {
    try {
      return [{ candidate, result: attempt(candidate) }]
    } catch (error) {
      errors.push(error)
      return []
    }
  })
  if (fits[0] === undefined) throw errors.find((error) => (error as BsonError).code !== 'WrongType') ?? errors[0]
  if (fits.length === 1) return fits[0].result
  throw new BsonError(
    'Ambiguous',
    `${fits.map(({ candidate }) => candidate.signature).join(' and ')} all fit: ${advice}`,
  )
}
