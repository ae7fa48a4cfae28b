// Gas figures from a dev node, for `make gas` and for the tests. The EVM is deterministic, so they never vary.

import type { Chain } from '../chain.js'
import type { Artifact } from '../solidity.js'

/** The rules that the figures are taken under. */
export const HARDFORK = 'prague'

/** Hostile input may cost more than a block holds, and is still to be measured. */
export const NODE_FLAGS: string[] = ['--hardfork', HARDFORK, '--gas-limit', '1000000000']

export interface Figure {
  name: string
  gas: number
  ceiling?: number | undefined
  /** The gas of the original BsonUtils, where it was recorded. */
  original?: number | undefined
}

/** The gas of some work, and of ten times as much. */
export interface Growth {
  name: string
  small: number
  large: number
}

/** Calls a function that returns the gas that it used, and then its results. */
export type Probe = (functionName: string, ...args: unknown[]) => Promise<[number, ...unknown[]]>

export async function deployProbe(chain: Chain, artifact: Artifact): Promise<Probe> {
  const address = await chain.place(await chain.link(artifact))
  return async (functionName, ...args) => {
    const answer = await chain.client.readContract({ address, abi: artifact.abi, functionName, args })
    const [gas, ...results] = [answer].flat()
    return [Number(gas), ...results]
  }
}
