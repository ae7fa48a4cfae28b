// viem's contract, with documents in the place of `bytes`.

import {
  type Abi,
  type AbiFunction,
  type Address,
  type Client,
  decodeFunctionData,
  encodeFunctionResult,
  getContract as getViemContract,
  toFunctionSelector,
} from 'viem'
import { type AbiOptions, type Contract, defineContract, type Loose } from '../index.js'
import { explained } from './reverts.js'
import type { ViemContract } from './types.js'

export type { ViemContract }

type Convert = (result: Loose, decode: (result: unknown) => unknown) => unknown

/**
 * As viem's `getContract`, with `as`. A revert is still viem's error, and also names the field that was refused.
 *
 * @example await getContract({ abi, address, client, as: { invoice: Invoice } }).write.submit([invoice])
 */
export function getContract<const A extends Abi | readonly unknown[], As extends AbiOptions['as'] = undefined>(
  options: Omit<AbiOptions<A>, 'as'> & {
    as?: As
    address: Address
    client: Client | { public?: Client; wallet?: Client }
  },
): ViemContract<A, As> {
  const { address, client } = options
  const abi = options.abi as Abi
  const ours: Contract<Abi, Loose> = defineContract(options as Loose)
  const theirs: Loose = getViemContract({ abi, address, client } as Loose)

  const functions = (action: string, convert: Convert = (result) => result): object | undefined =>
    byName(theirs[action], (functionName) => async (...parameters: Loose[]) => {
      const [args, callOptions] = Array.isArray(parameters[0]) ? parameters : [[], parameters[0]]
      const data = ours.encodeCalldata({ functionName, args })
      // With only the overload that was chosen, viem cannot choose another.
      const item = abi.find(
        (entry) => entry.type === 'function' && toFunctionSelector(entry) === data.slice(0, 10),
      ) as AbiFunction
      const narrowed = [item, ...abi.filter(({ type }) => type === 'error')]
      const sent = decodeFunctionData({ abi: narrowed, data }).args ?? []
      const decode = (result: unknown): unknown =>
        ours.decodeResult({
          functionName: data.slice(0, 10),
          data: encodeFunctionResult({ abi: narrowed, result } as Loose),
        })
      try {
        return convert(await theirs[action][item.name](sent, { ...callOptions, abi: narrowed }), decode)
      } catch (error) {
        throw explained(error, sent, ours)
      }
    })

  return {
    abi,
    address,
    read: functions('read', (result, decode) => decode(result)),
    simulate: functions('simulate', (simulation, decode) => ({ ...simulation, result: decode(simulation.result) })),
    write: functions('write'),
    estimateGas: functions('estimateGas'),
    getEvents: byName(theirs.getEvents, (eventName) => async (...parameters: Loose[]) => {
      const logs = await theirs.getEvents[eventName](...filterAndOptions(abi, eventName, parameters))
      return ours.decodeLogs({ eventName, logs })
    }),
    watchEvent: byName(theirs.watchEvent, (eventName) => (...parameters: Loose[]) => {
      const [filter, watching] = filterAndOptions(abi, eventName, parameters)
      const onLogs = (logs: Loose[]): void => watching.onLogs(ours.decodeLogs({ eventName, logs }))
      return theirs.watchEvent[eventName](filter, { ...watching, onLogs })
    }),
  } as Loose
}

/** An object with a method of every name, if the client can do this at all. */
function byName(action: object | undefined, method: (name: string) => unknown): object | undefined {
  return (
    action &&
    new Proxy({}, { get: (_, name) => (typeof name === 'string' && name !== 'then' ? method(name) : undefined) })
  )
}

/** A lone argument is the filter if it names an indexed parameter, and else the options. */
function filterAndOptions(abi: Abi, eventName: string, [first = {}, second]: Loose[]): [Loose, Loose] {
  const inputs = abi.flatMap((item) => (item.type === 'event' && item.name === eventName ? item.inputs : []))
  const isFilter = second || Array.isArray(first) || inputs.some(({ name = '', indexed }) => indexed && name in first)
  return isFilter ? [first, second ?? {}] : [{}, first]
}
