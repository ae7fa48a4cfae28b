import { toJsonAbi } from '../../abi/forms.js'
import type { Abi } from '../../abi/types.js'
import { EJSON } from '../../json/ejson.js'
import { type Flags, type Option, required } from '../command.js'
import { readText } from './source.js'

export const ABI_OPTION: Record<string, Option> = {
  abi: { value: 'FILE', help: 'A JSON ABI, a list of signatures, an artifact or the output of solc' },
}

export const BSON_OPTION: Record<string, Option> = {
  bson: { value: 'NAME', multiple: true, help: 'A bytes parameter that must be BSON. Default: any that looks it' },
}

export async function readAbi(flags: Flags): Promise<Abi> {
  const text = await readText(required(flags, 'abi'))
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch {
    // Our parser forgives comments and trailing commas, and names the line and column of anything else.
    json = EJSON.parse(text)
  }
  return toJsonAbi(json)
}
