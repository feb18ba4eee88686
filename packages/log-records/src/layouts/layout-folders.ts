import { existsSync, readdirSync } from "node:fs";
import { CommandError, describeError, readYamlTree } from "@pipewright/cli-kit";
import type { DescribedLayout } from "./layout.ts";
import { layoutsTable } from "./layout-file.ts";

type Environment = Readonly<Record<string, string | undefined>>;

/** The folders that are read with no flag. A user's own comes before the machine's. */
export function userFolders({ XDG_CONFIG_HOME, HOME }: Environment): string[] {
  const config = XDG_CONFIG_HOME || (HOME && `${HOME}/.config`);
  return [config, "/etc"].flatMap((folder) => (folder ? `${folder}/pipewright/layouts` : []));
}

/** The layouts of each YAML file in a folder, by the file's path, in the order of their names. */
export async function readLayoutFolder(folder: string): Promise<Map<string, DescribedLayout[]>> {
  const files = new Map<string, DescribedLayout[]>();
  for (const name of listFolder(folder).sort()) {
    if (!/^[^.].*\.ya?ml$/i.test(name)) continue;
    const path = `${folder}/${name}`;
    const root = await readYamlTree(path, {});
    const { members } = root.value instanceof Map || !root.value ? root : root.fail(NEEDS_SECTION);
    for (const [key, entry] of members) if (key !== layoutsTable.key) entry.fail(NEEDS_SECTION);
    files.set(path, [...members.values()].flatMap(layoutsTable.read));
  }
  return files;
}

const NEEDS_SECTION = 'expected "layouts:", with each layout indented under it';

function listFolder(folder: string): string[] {
  try {
    return existsSync(folder) ? readdirSync(folder) : [];
  } catch (error) {
    throw new CommandError(`cannot read ${folder}: ${describeError(error)}`);
  }
}
