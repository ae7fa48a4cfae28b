// `make inspector`: builds the page into build/inspector, and serves it on loopback. PORT picks the port.

import { context } from 'esbuild'

const bundler = await context({
  entryPoints: ['index.html', 'style.css', 'main.ts'].map((name) => `js/inspector/${name}`),
  loader: { '.html': 'copy' },
  outdir: 'build/inspector',
  bundle: true,
  minify: true,
  target: 'es2022',
})
await bundler.rebuild()
const { port } = await bundler.serve({
  host: '127.0.0.1',
  port: Number(process.env.PORT ?? 0),
  servedir: 'build/inspector',
})
console.log(`The inspector is at http://127.0.0.1:${port}/ and in build/inspector. Ctrl-C stops it.`)
