// seedrandom's index would load all its other generators, and `node:crypto`.
declare module 'seedrandom/lib/tychei.js' {
  const tychei: typeof import('seedrandom').tychei;
  export default tychei;
}
