import type { Command } from '../command.js'
import { calldata } from './calldata.js'
import { decode, encode, hash } from './convert.js'
import { index, logs } from './events.js'
import { inspect } from './inspect.js'
import { breaking, generate } from './schemas.js'
import { validate } from './validate.js'

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries({ encode, decode, validate, hash, calldata, inspect, logs, index, generate, breaking }),
)
