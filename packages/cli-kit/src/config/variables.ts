import { reject } from "../errors/errors.ts";

export type Variables = Readonly<Record<string, string | undefined>>;

const REFERENCE = /\$(\$?)\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;

/** Expands variable references as a shell would. A doubled dollar sign keeps one literal. */
export function expandVariables(text: string, variables: Variables): string {
  return text.replace(REFERENCE, (whole, escaped: string, name: string, fallback?: string) => {
    if (escaped) return whole.slice(1);
    const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
    if (fallback !== undefined) return value || fallback;
    return value ?? reject(`${name} is not set; set it, or write \${${name}:-default}`);
  });
}
