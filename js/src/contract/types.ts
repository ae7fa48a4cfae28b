// The types of a contract's arguments, results and events, from its ABI and its schemas.

// biome-ignore syntax/correctness/noTypeOnlyImportAttributes: TypeScript needs this one in CommonJS projects.
import type { Abi, AbiParameter, AbiParameterToPrimitiveType, ParseAbi } from 'abitype' with {
  'resolution-mode': 'import',
}
import type { Data, Document, Hex, Loose } from '../base/types.js'
import type { Address } from '../values/identifiers.js'

type Side = 'input' | 'output'

/** The entries of an ABI whose text the compiler knows. For any other, names are any text and values are loose. */
type Items<A> = A extends Abi
  ? A[number]
  : A extends readonly string[]
    ? string extends A[number]
      ? Abi[number]
      : Extract<ParseAbi<A>, Abi>[number]
    : A extends { abi: infer Inner }
      ? Items<Inner>
      : Abi[number]

type Inputs<Item> = Item extends { inputs: infer List extends readonly AbiParameter[] } ? List : []

type Typed<Type, S extends Side> = Type extends { '~types': Record<S, infer T> }
  ? T
  : Type extends { decode(reader: never): infer T } | (abstract new (...parameters: never[]) => infer T)
    ? T
    : never

/** `as` for one function, event or error: a name that starts with the owner's loses that step, and wins. */
type For<As, Owner> = [Typed<As, 'output'>] extends [never]
  ? Omit<As, keyof OwnedBy<As, Owner>> & OwnedBy<As, Owner>
  : As
type OwnedBy<As, Owner> = { [K in keyof As as K extends `${Owner & string}.${infer Rest}` ? Rest : never]: As[K] }

/** The part of `as` that applies to a parameter and what it holds. A dotted name loses its first step. */
type Within<As, Name> = [Typed<As, 'output'>] extends [never]
  ? Name extends keyof As
    ? As[Name]
    : { [K in keyof As as K extends `${Name & string}.${infer Rest}` ? Rest : K]: As[K] }
  : As

type Bytes<As, S extends Side> = [Typed<As, S>] extends [never]
  ? S extends 'input'
    ? Data | object
    : Document | Hex
  : S extends 'input'
    ? Typed<As, S> | Data
    : Typed<As, S>

type Value<P extends AbiParameter, As, S extends Side> = P['type'] extends `${infer Item}[${string}]${infer Rest}`
  ? readonly Value<Omit<P, 'type'> & { type: `${Item}${Rest}` }, As, S>[]
  : P extends { components: infer Parts extends readonly AbiParameter[] }
    ? Named<Parts, As, S>
    : P['type'] extends 'bytes'
      ? Bytes<As, S>
      : AbiParameterToPrimitiveType<P> | (S extends 'input' ? AlsoTaken<P['type']> : never)

type AlsoTaken<Type> = Type extends 'address'
  ? Address
  : Type extends `${'u' | ''}int${string}`
    ? bigint | number | `${bigint}`
    : Type extends `bytes${string}`
      ? Uint8Array
      : never

/** An indexed value that is longer than a word is only its hash. */
type Part<P, As, S extends Side, Position> = P extends AbiParameter
  ? P extends { indexed: true; type: 'bytes' | 'string' | 'tuple' | `${string}]` }
    ? Hex
    : Value<P, Within<As, P extends { name: infer Name extends `${Loose}${string}` } ? Name : Position>, S>
  : never

type List<Parts extends readonly AbiParameter[], As, S extends Side> = readonly AbiParameter[] extends Parts
  ? Loose
  : { readonly [K in keyof Parts]: Part<Parts[K], As, S, K> }

/** An object if every part has a name, and else a list. */
type Named<Parts extends readonly AbiParameter[], As, S extends Side> = Parts[number] extends {
  name: `${Loose}${string}`
}
  ? { [P in Parts[number] as P['name'] & string]: Part<P, As, S, never> }
  : List<Parts, As, S>

type Called<A, Kind, Name> =
  Items<A> extends infer Item
    ? Item extends { type: Kind; name: infer Own }
      ? Name extends Own | `${Own & string}(${string})`
        ? Item
        : never
      : never
    : never

/** The names of an ABI's functions or events. */
export type NameIn<A, Kind extends 'function' | 'event'> = Extract<Items<A>, { type: Kind; name: string }>['name']

/** The arguments of a function, as they are given or as they are decoded. */
export type ArgumentsOf<A, As, Name, S extends Side = 'input'> =
  Called<A, 'function', Name> extends infer Item
    ? Item extends { name: infer Owner }
      ? List<Inputs<Item>, For<As, Owner>, S>
      : never
    : never

/** The arguments of the constructor. */
export type DeployArgumentsOf<A, As> = [Extract<Items<A>, { type: 'constructor' }>] extends [never]
  ? readonly []
  : List<Inputs<Extract<Items<A>, { type: 'constructor' }>>, For<As, 'constructor'>, 'input'>

/** What a function returns: nothing, one value, or a list. */
export type ResultOf<A, As, Name> =
  Called<A, 'function', Name> extends { name: infer Owner; outputs: infer Parts extends readonly AbiParameter[] }
    ? Parts extends readonly []
      ? undefined
      : Parts extends readonly [infer Only]
        ? Part<Only, For<As, Owner>, 'output', '0'>
        : List<Parts, For<As, Owner>, 'output'>
    : never

/** One of an ABI's events. Its `eventName` narrows its `args`. */
export type EventOf<A, As, Name = NameIn<A, 'event'>> =
  Called<A, 'event', Name> extends infer Item
    ? Item extends { name: infer Own }
      ? {
          eventName: Own
          args: Inputs<Item> extends readonly [] ? undefined : Named<Inputs<Item>, For<As, Own>, 'output'>
        }
      : never
    : never
