/** The build compiles ../../layouts, and the bundler puts the JSON's text in place of the import. */
declare module "*.layouts" {
  const json: string;
  export default json;
}
