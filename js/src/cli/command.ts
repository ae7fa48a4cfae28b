import type { Loose } from '../base/types.js'

/** The values of a command's options. */
export type Flags = Record<string, Loose>

export interface Option {
  help: string
  /** The name of its value; none for a switch. */
  value?: string
  short?: string
  multiple?: boolean
}

export interface Command {
  summary: string
  /** What may follow the options. */
  operands: string
  options: Record<string, Option>
  examples: string[]
  run(flags: Flags, operands: string[]): Promise<void>
}

/** The command was called wrongly. It exits with status 2. */
export class UsageError extends Error {}

export function required(flags: Flags, name: string): Loose {
  if (flags[name] === undefined) throw new UsageError(`--${name} is needed`)
  return flags[name]
}

export function wholeNumber(flags: Flags, name: string): number | undefined {
  if (flags[name] === undefined) return undefined
  if (!/^(\d{1,14}|0x[\da-f]{1,12})$/i.test(flags[name])) throw new UsageError(`--${name} takes a whole number`)
  return Number(flags[name])
}
