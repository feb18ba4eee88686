import { findPostgres } from "../../scripts/find-postgres.ts";

export default function setUp() {
  if (findPostgres() || process.env.CI) return undefined;
  process.env.LACKS_POSTGRES = "1";
  return () =>
    console.warn(
      "Skipped: the tests in packages/pg-load and test/data-examples.test.ts, which need PostgreSQL.\n" +
        "Install your system's package postgresql, or micromamba, and run make test again.",
    );
}
