// /bin/sh is often dash, which misreads some of bash's syntax in silence: `false &>log` succeeds there.

import type { Variables } from "@pipewright/cli-kit";
import type { Reference, Script } from "./script.ts";

const AS_COMMAND = "(?:^|[\\n;&|({`!]|\\b(?:do|then|else|elif|if|while|until) )[ \\t]*";

/** Each is looked for in a script's code, where quoted text and comments are blanked. */
const BASH_FORMS: readonly string[] = [
  "&>|\\|&|<<<|[<>]\\(|;;?&|>&[ \\t]*[^\\d\\s$\"'-]",
  "\\$'",
  `${AS_COMMAND}(?:\\[\\[\\s|\\(\\([^;|()]*\\)\\)|for[ \\t]*\\(\\()`,
  `${AS_COMMAND}(?:source|function|declare|typeset|let|shopt|mapfile|readarray|pushd|popd|select)[ \\t]`,
  `${AS_COMMAND}(?:set [^\\n;]*pipefail|read +-r?[adnstu]|printf +-v|echo +-n?e)`,
  `${AS_COMMAND}(?:\\[|test) [^\\n;\\]]* == `,
  `\\w\\+?=\\(|${AS_COMMAND}\\w+\\+=`,
  // ${x/a/b}, ${x:1:2}, ${x^^}, ${x[0]}, ${!x}
  "\\$\\{(?:#?(?:\\w+|[@*])(?:[/^,[@]|:[^-=?+])|![A-Za-z_])",
  "\\$\\{?(?:RANDOM|PIPESTATUS|SECONDS|BASHPID|BASH_REMATCH|EPOCHSECONDS|EUID)\\b|\\$\\(<",
  // {1..3}, and a list that is part of a word, as in file{,.bak}
  "\\{-?\\w+\\.\\.-?\\w+(?:\\.\\.\\d+)?\\}|[^\\s$]\\{(?![\\d,]*\\})[^\\s{}]*,[^\\s{}]*\\}",
];

export function isExportedFunction(name: string, environment: Variables): boolean {
  return `BASH_FUNC_${name}%%` in environment;
}

export function needsBash({ code }: Script, environment: Variables): boolean {
  return (
    new RegExp(BASH_FORMS.join("|")).test(code) ||
    code.split(/[^\w.:-]+/).some((word) => isExportedFunction(word, environment))
  );
}

const COMPARISON = "[ \\t]+-(?:eq|ne|lt|le|gt|ge)[ \\t]+";

/** Some shells run the commands in a value that arithmetic is done on, as bash does in [[ {} -gt 1 ]]. */
export function isInArithmetic({ quoting, start, end }: Reference, { code }: Script): boolean {
  const before = code.slice(0, start);
  const isCompared =
    before.lastIndexOf("[[") > before.lastIndexOf("]]") &&
    (new RegExp(`${COMPARISON}\\S*$`).test(before) ||
      new RegExp(`^\\S*${COMPARISON}`).test(code.slice(end)));
  const isEvaluated = /(?:\b(?:let|declare +-i)\s[^\n;&|]*|\w\[[^\s\]]*)$/.test(before);
  return quoting === "arithmetic" || isCompared || isEvaluated;
}
