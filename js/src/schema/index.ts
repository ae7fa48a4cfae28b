export { array, lazy, union } from './composites.js'
export { document } from './document.js'
export {
  address,
  any,
  boolean,
  bytes,
  codec,
  date,
  decimal,
  double,
  ignored,
  int32,
  int64,
  int256,
  literal,
  objectId,
  oneOf,
  string,
  uint256,
  uuid,
} from './scalars.js'
