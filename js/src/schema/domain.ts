// An EIP-712 domain. Wallets and libraries pass over a key that they do not know, and the signature then lacks it.

import { checkInteger } from '../base/checks.js'
import { BsonError, within } from '../base/error.js'
import { checkArgument, checkOptions, invalidOption, LATER, TEXT } from '../base/options.js'
import { type Hex, isRecord, type Loose } from '../base/types.js'
import { Address } from '../values/identifiers.js'
import { toHex } from '../wasm/hex.js'

/** What a signature is bound to. Each key may be left out, but one that is there must have a value. */
export interface Domain {
  name?: string
  version?: string
  chainId?: number | bigint | string
  verifyingContract?: Address | string
  salt?: Uint8Array | string
}

/** The same keys, in the forms that viem and ethers take. */
export type CheckedDomain<D> = {
  [K in keyof D]: K extends 'verifyingContract' | 'salt'
    ? Hex
    : K extends 'chainId'
      ? D[K] extends string
        ? bigint
        : D[K]
      : D[K]
}

/** Each key's type and check, in the order of EIP-712. */
const KEYS: Record<keyof Domain, [type: string, check: (value: Loose) => unknown]> = {
  name: ['string', (name) => checkArgument('name', name, TEXT)],
  version: ['string', versionOf],
  chainId: ['uint256', chainIdOf],
  verifyingContract: ['address', (address) => new Address(String(address)).text],
  salt: ['bytes32', saltOf],
}

export function checkDomain(given: Domain): { domain: Loose; type: { name: string; type: string }[] } {
  checkArgument('the domain', given, { expected: 'an object', accepts: isRecord })
  checkOptions(given, { name: LATER, version: LATER, chainId: LATER, verifyingContract: LATER, salt: LATER })
  const keys = Object.entries(KEYS).filter(([name]) => name in given)
  if (keys.length === 0) throw invalidOption('the domain is empty, so the signature would hold anywhere')
  const entries = keys.map(([name, [, check]]) => {
    try {
      const value = given[name as keyof Domain]
      if (value === undefined || value === null)
        throw invalidOption(`it is ${value}: give it a value, or leave the key out`)
      return [name, check(value)]
    } catch (error) {
      throw within(within(error, name), 'domain')
    }
  })
  return { domain: Object.fromEntries(entries), type: keys.map(([name, [type]]) => ({ name, type })) }
}

function versionOf(version: string): string {
  if (checkArgument('version', version, TEXT) !== '') return version
  throw invalidOption('libraries differ on whether an empty version is signed: give one, or leave the key out')
}

/** A wallet gives it as hex, and viem leaves one that is text unsigned. */
function chainIdOf(id: number | bigint | string): number | bigint {
  const checked = checkInteger(
    typeof id === 'string' && /^(\d{1,78}|0x[\da-f]{1,64})$/i.test(id) ? BigInt(id) : id,
    false,
    256,
  )
  return typeof id === 'number' ? id : checked
}

function saltOf(salt: Uint8Array | string): Hex {
  const hex = toHex(salt)
  if (hex.length === 66) return hex
  throw new BsonError('OutOfRange', 'expected 32 bytes')
}
