import type {
  Abi,
  Account,
  Address,
  BlockTag,
  Chain,
  ContractEventArgs,
  ContractEventName,
  ContractFunctionName,
  Hash,
  Log,
  StateOverride,
  TransactionRequest,
} from 'viem'
import type { BsonError } from '../base/error.js'
import type { Loose } from '../base/types.js'
import type { ArgumentsOf, EventOf, ResultOf } from '../contract/types.js'

type Block = { blockNumber?: bigint; blockTag?: BlockTag; stateOverride?: StateOverride }
type Sender = { account?: Account | Address }
type Transaction = Partial<Omit<TransactionRequest, 'from' | 'to' | 'data'>> &
  Sender & { chain?: Chain | null; dataSuffix?: Hash }
type Range = { fromBlock?: bigint | BlockTag; toBlock?: bigint | BlockTag; blockHash?: Hash }
type Watching<L> = {
  onLogs: (logs: L[]) => void
  onError?: (error: Error) => void
  fromBlock?: bigint
  batch?: boolean
  poll?: boolean
  pollingInterval?: number
}

type Known<A> = A extends Abi ? A : Abi
type Reading<A> = ContractFunctionName<Known<A>, 'view' | 'pure'>
type Writing<A> = ContractFunctionName<Known<A>, 'nonpayable' | 'payable'>
type Filter<A, Name> = ContractEventArgs<Known<A>, Name & ContractEventName<Known<A>>>
type Call<Args, Options> = Args extends readonly [] ? [options?: Options] : [args: Args, options?: Options]

/** A log with its event, or with the reason why it has none. */
type EventLog<A, As, Name> = Log<bigint, number, false> &
  ((EventOf<A, As, Name> & { error?: undefined }) | { eventName?: undefined; args?: undefined; error: BsonError })

/** What `getContract` returns. As in viem, `write` needs a wallet client, and the rest a public one. */
export interface ViemContract<A, As> {
  abi: A
  address: Address
  read: {
    [Name in Reading<A>]: (...call: Call<ArgumentsOf<A, As, Name>, Block & Sender>) => Promise<ResultOf<A, As, Name>>
  }
  write: { [Name in Writing<A>]: (...call: Call<ArgumentsOf<A, As, Name>, Transaction>) => Promise<Hash> }
  simulate: {
    [Name in Writing<A>]: (
      ...call: Call<ArgumentsOf<A, As, Name>, Transaction & Block>
    ) => Promise<{ result: ResultOf<A, As, Name>; request: Loose }>
  }
  estimateGas: {
    [Name in Writing<A>]: (...call: Call<ArgumentsOf<A, As, Name>, Transaction & Block>) => Promise<bigint>
  }
  getEvents: {
    [Name in ContractEventName<Known<A>>]: (
      ...call: [options?: Range] | [filter: Filter<A, Name>, options?: Range]
    ) => Promise<EventLog<A, As, Name>[]>
  }
  watchEvent: {
    [Name in ContractEventName<Known<A>>]: {
      (options: Watching<EventLog<A, As, Name>>): () => void
      (filter: Filter<A, Name>, options: Watching<EventLog<A, As, Name>>): () => void
    }
  }
}
