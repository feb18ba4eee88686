import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "./project.ts";

const OWN = join(ROOT, ".tools/postgres");
const NOBODY = 65_534;
/** The server refuses to run as root. */
export const SERVER_USER = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

const hasServer = (bin: string): boolean => existsSync(`${bin}/initdb`);

function inside(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const newestFirst = names.sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  return newestFirst.map((name) => `${folder}/${name}`);
}

const debianBins = (root: string): string[] =>
  inside(`${root}/usr/lib/postgresql`).map((version) => `${version}/bin`);

/** Sets POSTGRES_BIN to a server's folder, unless it is set. If none is installed, it gets one. False if it cannot. */
export function findPostgres(): boolean {
  const { env } = process;
  const bin =
    env.POSTGRES_BIN ??
    [...debianBins(""), ...(env.PATH?.split(":") ?? [])].find(hasServer) ??
    ownBin();
  if (bin) env.POSTGRES_BIN = bin;
  return bin !== undefined;
}

function ownBin(): string | undefined {
  const binIn = (root: string): string | undefined =>
    [...debianBins(root), `${root}/bin`].find(hasServer);
  if (!binIn(OWN)) {
    console.error(`No PostgreSQL is installed, so one is fetched into ${OWN}`);
    spawnSync("sh", [join(ROOT, "scripts/get-postgres.sh"), OWN], { stdio: ["ignore", 2, 2] });
  }
  if (!binIn(OWN)) return undefined;
  const root = spawnSync("test", ["-x", OWN], { ...SERVER_USER, cwd: "/" }).status
    ? openCopy()
    : OWN;
  const { env } = process;
  const libraries = inside(`${root}/usr/lib`).filter((path) => path.includes("-linux-"));
  if (libraries.length > 0)
    env.LD_LIBRARY_PATH = [env.LD_LIBRARY_PATH || [], libraries].flat().join(":");
  // For psql and pgbouncer.
  env.PATH = `${env.PATH}:${binIn(root)}:${root}/usr/sbin`;
  return binIn(root);
}

/** For a checkout that the server's user may not see. */
function openCopy(): string {
  const folder = mkdtempSync(join(tmpdir(), "pipewright-postgres-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  execFileSync("cp", ["-R", `${OWN}/.`, folder]);
  execFileSync("chmod", ["-R", "a+rX", folder]);
  return folder;
}
