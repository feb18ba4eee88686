import { extname } from "node:path";
import type { Variables } from "../config/variables.ts";
import { CommandError } from "../errors/errors.ts";
import { type Command, variableName } from "../flags/declaration.ts";
import type { Layer, OptionSource, Setting } from "./layer.ts";

/** Every source of options, lowest first, and the environment with the dotenv file beneath it. */
export async function gatherLayers(
  command: Command,
  args: Layer,
  env: Variables,
): Promise<{ layers: Layer[]; variables: Variables }> {
  const layers = [readVariables(command, env, "environment", ""), args];
  const find = (key: string): Setting | undefined =>
    layers.flatMap((layer) => layer.settings).findLast((setting) => setting.key === key);

  let variables = env;
  const dotenvPath = find("dotenv")?.text;
  if (dotenvPath) {
    const loadDotenv = async (): Promise<Layer> => {
      const { readDotenv } = await import("../config/dotenv.ts");
      const { variables: fromFile, warnings } = readDotenv(dotenvPath);
      variables = { ...fromFile, ...env };
      return { ...readVariables(command, fromFile, "dotenv file", `${dotenvPath}: `), warnings };
    };
    layers.unshift(await orProblems(loadDotenv()));
  }

  const [configPath, overlay] = [find("config")?.text, find("env")];
  if (configPath) {
    const { readYamlFile } = await import("./config-section.ts");
    const paths = overlay ? [configPath, overlayPath(configPath, overlay.text)] : [configPath];
    const files = paths.map((path) => orProblems(readYamlFile(command, path, variables)));
    layers.unshift(...(await Promise.all(files)));
  } else if (overlay?.source === "command line") {
    args.problems.push(`--env ${overlay.text} picks a config file's overlay; add --config FILE`);
  }
  return { layers: [readDefaults(command), ...layers], variables };
}

function overlayPath(path: string, name: string): string {
  const extension = extname(path);
  return `${path.slice(0, path.length - extension.length)}.${name}${extension}`;
}

async function orProblems(loading: Promise<Layer>): Promise<Layer> {
  try {
    return await loading;
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    return { settings: [], problems: [...error.problems] };
  }
}

function readDefaults(command: Command): Layer {
  const settings = Object.entries(command.flags).flatMap(([key, flag]): Setting[] =>
    flag.default === undefined ? [] : [{ key, text: flag.default, source: "default", place: "" }],
  );
  return { settings, problems: [] };
}

function readVariables(
  command: Command,
  variables: Variables,
  source: OptionSource,
  at: string,
): Layer {
  const settings = Object.entries(command.flags).flatMap(([key, flag]): Setting[] => {
    const name = variableName(command, key);
    const text = variables[name];
    return text && flag.scope !== "command line" ? [{ key, text, source, place: at + name }] : [];
  });
  return { settings, problems: [] };
}
