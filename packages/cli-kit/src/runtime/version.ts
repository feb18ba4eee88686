/** Set by the build. */
declare const BUILD_VERSION: string;

/** With the commit. */
export function buildVersion(): string {
  return BUILD_VERSION;
}
