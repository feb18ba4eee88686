// Installs the units, and reads one as systemd would, as far as our units go.

import { ROOT } from "./tools.ts";

/** Without a build, which would replace the tools while other tests run them. */
export function make({ run }, target, ...variables) {
  return run("make", ["-s", "-C", ROOT, "--old-file=dist/.built", target, ...variables]);
}

/** `path` is what %f stands for, and `instance` what %i does. */
export function commandOf(unit, { instance = "", path = "" } = {}) {
  const specifiers = { "%": "%", i: instance, f: path };
  const wordsOf = (line) =>
    [...line.matchAll(/"((?:\\.|[^"\\])*)"|(\S+)/g)].map(([, quoted, bare]) =>
      (quoted ?? bare).replace(/\\(.)/g, "$1").replace(/%(.)/g, (_, letter) => specifiers[letter]),
    );
  const [, isLiteral, line] = /^ExecStart=(:?)(.*)$/m.exec(unit);
  const pairs = [...unit.matchAll(/^Environment=(.*)$/gm)].flatMap(([, value]) => wordsOf(value));
  const env = Object.fromEntries(pairs.map((pair) => /^(\w+)=(.*)$/.exec(pair).slice(1)));
  const expand = (word) =>
    word.replace(/\$\$|\$\{(\w+)\}/g, (_, name) => (name ? (env[name] ?? "") : "$"));
  return { words: isLiteral ? wordsOf(line) : wordsOf(line).map(expand), env };
}
