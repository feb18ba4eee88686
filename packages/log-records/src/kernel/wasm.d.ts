/** The build compiles ../../assembly, and the bundler puts its bytes in place of the import. */
declare module "*.wasm" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}

/** AssemblyScript's integer, in the files that the kernel imports too. */
type i32 = number;
