// /bin/sh is often dash, which misreads some of bash's syntax in silence: `false &>log` succeeds there.

import type { Variables } from "@pipewright/cli-kit";
import type { Reference, Script } from "./script.ts";

const COMMAND_START = "(?:^|[\\n;&|({`!]|\\b(?:do|then|else|elif|if|while|until) )";
const AS_COMMAND = `${COMMAND_START}[ \\t]*(?:\\w+=\\S*[ \\t]+)*`;
/** {a,b}, but not the count of a regex, as in {1,3}. */
const BRACE_LIST = "\\{(?![\\d,]*\\})[^\\s{}]*,[^\\s{}]*\\}";

/** Each is looked for in a script's code, where quoted text and comments are blanked. */
const BASH_FORMS: readonly string[] = [
  "&>|\\|&|<<<|[<>]\\(|;;?&|>&[ \\t]*[^\\d\\s$\"'-]|\\s\\{[A-Za-z_]\\w*\\}[<>]",
  "\\$'|\\$\\[",
  `${AS_COMMAND}(?:\\[\\[\\s|\\(\\([^;|()]*\\)\\)|for[ \\t]*\\(\\()`,
  `${AS_COMMAND}(?:source|function|declare|typeset|let|shopt|mapfile|readarray|pushd|popd|select)[ \\t]`,
  `${AS_COMMAND}(?:set [^\\n;]*pipefail|read +(?:-r +)?-r?[adnstu]|printf +-v|echo +-n?e|wait +-n)`,
  `${AS_COMMAND}(?:disown\\b|export +-f|(?:local|readonly) +-[aAinr]|trap [^\\n;]* (?:ERR|DEBUG|RETURN|SIG[A-Z]+)\\b)`,
  `${AS_COMMAND}(?:\\[|test) [^\\n;\\]]* == `,
  `\\w\\+?=\\(|${AS_COMMAND}\\w+\\+=`,
  // ${x/a/b}, ${x:1:2}, ${x^^}, ${x[0]}, ${!x}
  "\\$\\{(?:#?(?:\\w+|[@*])(?:[/^,[@]|:[^-=?+])|![A-Za-z_])",
  "\\$\\{?(?:RANDOM|PIPESTATUS|SECONDS|BASHPID|BASH_REMATCH|EPOCHSECONDS|EPOCHREALTIME|E?UID|HOSTNAME|OSTYPE)\\b|\\$\\(<",
  // {1..3} and file{,.bak}. A list that stands alone may be the program of jq, which sh passes whole.
  `\\{-?\\w+\\.\\.-?\\w+(?:\\.\\.\\d+)?\\}|[^\\s$]${BRACE_LIST}`,
  `(?<!\\b(?:[jy]q|[gm]?awk)\\s[^\\n;&|]*)(?<!\\$)${BRACE_LIST}`,
];

/** These are looked for in the script as it is written, since its code has them blanked. */
const BASH_FORMS_IN_TEXT: readonly string[] = [
  // $((2**8)), $((i++)), $((10#$n))
  "\\$\\(\\((?:(?!\\)\\)).)*(?:\\*\\*|\\w(?:\\+\\+|--) *\\)|\\d#)",
  `${AS_COMMAND}printf +["']?[^\\s"']*%q`,
];

export function isExportedFunction(name: string, environment: Variables): boolean {
  return `BASH_FUNC_${name}%%` in environment;
}

export function needsBash({ text, code }: Script, environment: Variables): boolean {
  return (
    new RegExp(BASH_FORMS.join("|")).test(code) ||
    new RegExp(BASH_FORMS_IN_TEXT.join("|")).test(text) ||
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
