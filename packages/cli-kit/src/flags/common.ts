import { type Command, type Flags, group, option, toggle } from "./declaration.ts";
import { choice, duration, file, text } from "./values.ts";

export const SHELLS = ["bash", "zsh", "fish"] as const;

export const commonFlags = group("Common options", {
  config: option(file, {
    help: "Read options from this tool's section of a YAML file",
    variable: "PIPEWRIGHT_CONFIG",
    scope: "command line and environment",
  }),
  env: option(text("NAME"), {
    help: "Also read the config file's overlay: with prod, app.yaml adds app.prod.yaml",
    variable: "PIPEWRIGHT_ENV",
    scope: "command line and environment",
  }),
  dotenv: option(file, {
    help: "Read environment variables from a file",
    scope: "command line and environment",
  }),
  printConfig: toggle({
    help: "Show each option's value and where it came from, then exit",
    scope: "command line",
  }),
  color: option(choice("WHEN", ["auto", "always", "never"]), {
    help: "Use colour: auto (on a terminal, unless NO_COLOR is set), always or never",
    default: "auto",
    negated: "never",
  }),
  logFormat: option(choice("FORMAT", ["text", "json"]), {
    help: "Write this tool's own messages as text or json",
    default: "text",
  }),
  grace: option(duration, {
    help: "Time to finish after SIGINT or SIGTERM",
    default: "10s",
  }),
  completion: option(choice("SHELL", SHELLS), {
    help: "Print the completion script for bash, zsh or fish",
    scope: "command line",
  }),
  help: toggle({ short: "h", help: "Show this help", scope: "command line" }),
  version: toggle({ short: "V", help: "Show the version and commit", scope: "command line" }),
});

export type CommonFlags = typeof commonFlags;

/** The one declaration of a command: its own flags, followed by those that every command has. */
export function defineCommand<F extends Flags, T>(
  command: Command<F, T>,
): Command<F & CommonFlags, T> {
  return { ...command, flags: { ...command.flags, ...commonFlags } };
}
