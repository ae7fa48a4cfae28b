import type { Command } from '../command.js'
import { calldata } from './calldata.js'
import { breaking, release } from './changes.js'
import { decode, encode, hash } from './convert.js'
import { cost } from './cost.js'
import { index, logs } from './events.js'
import { generate } from './generate.js'
import { inspect } from './inspect.js'
import { validate } from './validate.js'

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries({ encode, decode, validate, hash, calldata, inspect, logs, index, generate, breaking, release, cost }),
)
