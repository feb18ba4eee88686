import type { SHELLS } from "../flags/common.ts";
import type { Command } from "../flags/declaration.ts";
import { type FlagDoc, listFlagDocs } from "./flag-docs.ts";

export const COMPLETIONS: Record<(typeof SHELLS)[number], (command: Command) => string> = {
  bash,
  zsh,
  fish,
};

function spellings({ letters, long }: FlagDoc): string[] {
  return [...letters.map((letter) => `-${letter}`), `--${long}`];
}

function bash(command: Command): string {
  const entries = listFlagDocs(command);
  const name = `_${command.name.replaceAll("-", "_")}`;
  const offer = (words: readonly string[]): string =>
    `mapfile -t COMPREPLY < <(compgen -W '${words.join(" ")}' -- "$word")`;
  const cases = entries
    .filter(({ flag }) => flag.kind !== "toggle" && flag.type.completion !== "file")
    .map((entry) => {
      const { completion } = entry.flag.type;
      const offered = typeof completion === "object" ? `${offer(completion)}; ` : "";
      return `    ${spellings(entry).join("|")}) ${offered}compopt +o default; return ;;`;
    });
  return `${name}() {
  local word=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]}
  [[ $word == = ]] && word=
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD-2]}
  COMPREPLY=()
  case $previous in
${cases.join("\n")}
  esac
  if [[ $word == -* ]]; then
    ${offer(entries.map(({ long }) => `--${long}`))}
  fi
}
complete -o default -F ${name} ${command.name}
`;
}

function zsh(command: Command): string {
  const specs = listFlagDocs(command).flatMap((entry) => {
    const { kind, type, help } = entry.flag;
    const words = typeof type.completion === "object" ? `(${type.completion.join(" ")})` : " ";
    const action = type.completion === "file" ? "_files" : words;
    const about = `[${help.replace(/[[\]:\\]/g, "\\$&")}]`;
    return spellings(entry).map((spelling) => {
      const joint = spelling.startsWith("--") ? "=" : "+";
      const spec =
        kind === "toggle"
          ? about
          : `${joint}${about}:${type.name.replaceAll(":", "\\:")}:${action}`;
      return `'${kind === "repeated" ? "*" : ""}${spelling}${spec.replaceAll("'", "'\\''")}'`;
    });
  });
  // The last line lets the script be sourced as well as autoloaded from $fpath.
  return `#compdef ${command.name}
_${command.name}() {
  _arguments -s -S \\
    ${[...specs, "'*:file:_files'"].join(" \\\n    ")}
}
if [[ $funcstack[1] == _${command.name} ]]; then _${command.name} "$@"; else compdef _${command.name} ${command.name}; fi
`;
}

function fish(command: Command): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const lines = listFlagDocs(command).map(({ flag, long, letters }) => {
    const { completion } = flag.type;
    const words = typeof completion === "object" ? ` -a ${quote(completion.join(" "))}` : "";
    const value = flag.kind === "toggle" ? "" : completion === "file" ? " -r" : ` -x${words}`;
    const short = letters.map((letter) => ` -s ${letter}`).join("");
    return `complete -c ${command.name}${short} -l ${long}${value} -d ${quote(flag.help)}\n`;
  });
  return lines.join("");
}
