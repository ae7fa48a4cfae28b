import type { Command } from '../command.js'
import { calldata } from './calldata.js'
import { decode, encode, hash, validate } from './convert.js'
import { index, logs } from './events.js'
import { inspect } from './inspect.js'
import { breaking, generate } from './schemas.js'

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries({ encode, decode, validate, hash, calldata, inspect, logs, index, generate, breaking }),
)
