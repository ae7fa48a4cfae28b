#!/usr/bin/env node
// Lets forge use npm's solc, by answering the two requests that it makes of a native one.
import { text } from 'node:stream/consumers'

const { default: solc } = await import(process.env.SOLC ?? 'solc')

if (process.argv.includes('--version')) {
  console.log(`solc, the solidity compiler commandline interface\nVersion: ${solc.version()}`)
} else {
  console.log(solc.compile(await text(process.stdin)))
}
