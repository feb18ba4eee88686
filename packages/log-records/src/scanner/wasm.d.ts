/** The build compiles ../assembly, and the bundler puts its bytes in place of the import. */
declare module "*.wasm" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
