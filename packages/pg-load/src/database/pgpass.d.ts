declare module "pgpass" {
  /** Looks in ~/.pgpass, or in the file that PGPASSFILE names. */
  export default function findPassword(
    server: Partial<Record<"host" | "port" | "database" | "user", string | number>>,
    done: (password: string | undefined) => void,
  ): void;
}
