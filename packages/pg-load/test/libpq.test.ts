// Each connection is tried with pg-load and with the real psql. Both must reach the same database, or neither any.

import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { usePostgres } from "../../../test/support/postgres.ts";
import { freePort } from "../../../test/support/servers.ts";
import { lacks, lines, UNPRIVILEGED } from "../../../test/support/tools.ts";

const [server, other] = [usePostgres(), usePostgres()];
const TABLE = "create table t (id text); grant all on t to public";

/** `reached` gives the name of the database that has got the row, or "none". */
async function beside(databases) {
  const [{ box }] = Object.values(databases);
  const take = async () => {
    const found = [];
    for (const [name, { sql }] of Object.entries(databases))
      if ((await sql("delete from t returning 1")).length > 0) found.push(name);
    return found.join() || "none";
  };
  const ours = async (connection, env) => {
    const { status } = await box.finish("pg-load", ["-t", "t", "--connection", connection], {
      input: "1\n",
      env,
    });
    const place = await take();
    expect(status, connection).toBe(place === "none" ? 2 : 0);
    return place;
  };
  const agree = async (cases) => {
    for (const [connection, wanted, env] of cases) {
      box.run("psql", ["-Xw", connection, "-c", "insert into t values (1)"], { env });
      const psql = await take();
      expect({ connection, env, psql, ours: await ours(connection, env) }).toEqual({
        connection,
        env,
        psql: wanted,
        ours: wanted,
      });
    }
  };
  return { box, ours, agree };
}

function allow(...rules) {
  const path = `${server.folder}/data/pg_hba.conf`;
  writeFileSync(path, lines(...rules) + readFileSync(path));
  server.stop();
  server.start();
}

describe.skipIf(["psql", "openssl"].some(lacks))("as psql does, pg-load", () => {
  test("reads services, and lets them count for more than the variables", async () => {
    const [a, b] = [await server.database(TABLE), await server.database(TABLE)];
    const { box, agree } = await beside({ a, b });
    const host = `host=127.0.0.1 port=${server.port} user=postgres`;
    const section = (name, { name: dbname }) =>
      lines(`[${name}]`, "# a note", ...host.split(" "), ` dbname=${dbname} `, "dbname=gone");
    box.write(".pg_service.conf", `${section("own", a)}[spaced]\nhost = x\n[odd]\nhots=x\n`);
    box.write("pg_service.conf", section("own", b) + section("system", b));
    const system = { PGSYSCONFDIR: box.path("") };
    await agree([
      ["service=own", "a", system],
      ["service=system", "b", system],
      ["postgresql://?service=own", "a", { PGDATABASE: b.name }],
      [host, "b", { PGSERVICE: "own", PGSERVICEFILE: "pg_service.conf" }],
      [`service=own dbname=${b.name}`, "b"],
      [`${host} dbname=''`, "none", { PGDATABASE: a.name }],
      [`${host} dbname=${a.name}`, "none", { PGSERVICE: "gone" }],
      ["service=system", "none", { ...system, PGSERVICEFILE: "gone" }],
      [`service=spaced ${host} dbname=${a.name}`, "none"],
      [`service=odd ${host} dbname=${a.name}`, "none"],
    ]);
    const env = { DATABASE_URL: b.url, PGSERVICE: "own" };
    expect(await box.finish("pg-load", ["-t", "t", "--truncate"], { env })).toMatchObject({
      status: 2,
      err: expect.stringContaining("DATABASE_URL and PGSERVICE differ"),
    });
  });

  test("empties no table where the service's name is empty", async () => {
    const { box, name, sql } = await server.database(`${TABLE}; insert into t values ('old')`);
    const env = { DATABASE_URL: "", PGSERVICE: "", PGDATABASE: name };
    const connection = `host=127.0.0.1 port=${server.port} user=postgres`;
    const load = (flag) =>
      box.finish("pg-load", ["-t", "t", "--connection", connection, flag], { input: "new\n", env });
    const err = expect.stringContaining("PGSERVICE is empty");
    expect(await load("--truncate")).toMatchObject({ status: 2, err });
    expect(await load("--no-truncate")).toMatchObject({ status: 0, err });
    expect(await sql("table t")).toEqual(["old", "new"]);
  });

  test("tries several hosts, until one fits", async () => {
    const [a, b] = [
      await server.database(TABLE, {}, "twin"),
      await other.database(TABLE, {}, "twin"),
    ];
    const { agree, ours } = await beside({ a, b });
    for (const each of [server, other]) {
      const { sql } = await each.database();
      await sql(
        `create role both_ login; alter role both_ set default_transaction_read_only = ${each === server}`,
      );
    }
    const [closed, A, B] = [await freePort(), server.port, other.port];
    const named = (ports, more = "") =>
      `host=${ports.map(() => "localhost")} port=${ports} user=postgres dbname=${a.name} ${more}`;
    await agree([
      [`postgres://postgres@127.0.0.1:${closed},127.0.0.1:${B}/${a.name}`, "b"],
      [named([A, B]), "a"],
      [named([A, B], "user=both_ target_session_attrs=read-write"), "b"],
      [named([A, B], "target_session_attrs=prefer-standby"), "a"],
      [named([A, B], "target_session_attrs=standby"), "none"],
      [named([A, B], "target_session_attrs=master"), "none"],
      [named([A, B], "host=localhost"), "none"],
      [named([B], "host=db.invalid hostaddr=127.0.0.1"), "b"],
      [named([A], "gssencmode=require"), "none"],
      [
        named(
          [A],
          "krbsrvname=x tcp_user_timeout=9 sslcompression=0 connect_timeout=-1 replication=off",
        ),
        "a",
      ],
      [named([A]), "none", { PGREQUIRESSL: "1" }],
      [named([A], "sslmode=''"), "none", { PGSSLMODE: "require" }],
      [named([A]), "a", { PGREPLICATION: "true" }],
      [named([A], "options=''"), "a", { PGOPTIONS: "-c search_path=gone" }],
      [`postgres://postgres@127.0.0.1:${A}/${a.name}?ssl=true`, "none"],
    ]);
    expect(await ours(named([A], `host=${server.folder} requirepeer=nobody`))).toBe("none");
    await a.load(
      "1\n".repeat(50),
      "--connection",
      named([A, B], "load_balance_hosts=random"),
      "--workers",
      "8",
      "--batch-size",
      "1",
    );
    expect(
      [
        ...(await a.sql("select count(*) from t")),
        ...(await b.sql("select count(*) from t")),
      ].sort(),
    ).toEqual(["0", "50"]);
  });

  test("finds passwords, and checks certificates and the way of the login", async () => {
    const a = await server.database(
      `${TABLE}; create role app login password 'a:b\\c'; create role holder login`,
    );
    const { box, agree, ours } = await beside({ a });
    const owner = UNPRIVILEGED.uid ? `-o ${UNPRIVILEGED.uid}` : "";
    box.write(
      "ca.conf",
      lines("[ca]", "default_ca=own", "[own]", "database=index", "default_md=sha256"),
    );
    box.shell(`set -e; umask 077; new='openssl req -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes'
      for ca in ca stranger; do $new -x509 -subj /CN=$ca -keyout $ca.key -out $ca.crt; done
      for name in 127.0.0.1 holder; do
        $new -subj /CN=$name -keyout $name.key | openssl x509 -req -CA ca.crt -CAkey ca.key -out $name.crt
      done
      openssl pkey -in holder.key -aes128 -passout pass:sesame -out locked.key
      touch index; ca='openssl ca -config ca.conf -cert ca.crt -keyfile ca.key'
      $ca -revoke 127.0.0.1.crt; $ca -gencrl -crldays 2 -out revoked.crl
      mkdir crls; cp revoked.crl crls; openssl rehash crls
      mkdir -p trusts/.postgresql doubts/.postgresql
      cp stranger.crt doubts/.postgresql/root.crt; cp ca.crt trusts/.postgresql/root.crt
      for part in crt key; do
        cp holder.$part trusts/.postgresql/postgresql.$part
        install -m 600 ${owner} 127.0.0.1.$part ${server.folder}/data/server.$part
      done
      install -m 600 ${owner} ca.crt ${server.folder}/data/ca.crt`);
    box.write(
      "passwords",
      lines(
        "#*:*:*:app:no",
        "db1:*:*:app:no",
        `127.0.0.1:${server.port}:*:app:a\\:b\\\\c:x\r`,
        "*:*:*:*:no",
      ),
    );
    box.shell("cp passwords open; chmod 644 open; chmod 600 passwords");
    for (const setting of [
      "ssl = on",
      "ssl_ca_file = 'ca.crt'",
      "ssl_max_protocol_version = 'TLSv1.2'",
    ])
      await a.sql(`alter system set ${setting}`);
    allow(
      "host all app 127.0.0.1/32 scram-sha-256",
      "hostssl all holder 127.0.0.1/32 cert",
      "host all holder all reject",
    );

    const to = (more) =>
      `host=127.0.0.1 port=${server.port} dbname=${a.name} user=postgres ${more}`;
    const [trusts, doubts] = ["trusts", "doubts"].map((home) => ({ HOME: box.path(home) }));
    const app = "user=app passfile=passwords";
    await agree([
      [to(app), "a", { PGPASSWORD: "" }],
      [to("user=app"), "a", { PGPASSFILE: "passwords" }],
      [to("user=app passfile=open"), "none"],
      [to(`${app} host=db1 hostaddr=127.0.0.1`), "none"],
      [to(`${app} channel_binding=require`), "a"],
      [to(`${app} channel_binding=require sslmode=disable`), "none"],
      [to("channel_binding=require"), "none"],
      [to("sslmode=verify-full"), "a", trusts],
      [to("sslmode=verify-full host=localhost"), "none", trusts],
      [to("sslmode=verify-ca host=localhost"), "a", trusts],
      [to("sslmode=verify-full"), "none"],
      [to("sslmode=require"), "none", doubts],
      [to("sslmode=prefer"), "a", doubts],
      [to("sslmode=require sslrootcert=gone"), "a"],
      [to("sslmode=require sslcrl=revoked.crl"), "none", trusts],
      [to("sslmode=require sslcrldir=crls"), "none", trusts],
      [to("sslmode=require ssl_min_protocol_version=TLSv1.3"), "none"],
      [to("user=holder sslmode=allow"), "a", trusts],
      [to("user=holder"), "none"],
      [to("user=holder sslcert=holder.crt sslkey=locked.key sslpassword=sesame"), "a"],
    ]);
    // Only the psql of PostgreSQL 16 and later knows these.
    for (const [more, wanted] of [
      [`${app} require_auth=scram-sha-256`, "a"],
      [`${app} require_auth=md5,password`, "none"],
      ["require_auth=!none", "none"],
      ["require_auth=!password", "a"],
      ["user=holder sslcertmode=disable", "none"],
      ["sslrootcert=system", "none"],
    ])
      expect([more, await ours(to(more), trusts)]).toEqual([more, wanted]);
  });

  test("obeys PGTZ, PGDATESTYLE and PGCLIENTENCODING", async () => {
    const { box, sql, env } = await server.database("create table t (at timestamptz, note text)");
    const variables = {
      ...env,
      PGTZ: "Asia/Tokyo",
      PGDATESTYLE: "SQL, DMY",
      PGCLIENTENCODING: "LATIN1",
    };
    const errors = [];
    for (const encoding of ["latin1", "utf8"]) {
      const input = Buffer.from("01/02/2026 09:00,né\n", encoding);
      errors.push((await box.finish("pg-load", ["-t", "t"], { input, env: variables })).err);
    }
    expect(errors).toEqual(["", expect.stringContaining("is UTF-8")]);
    expect(await sql("table t")).toEqual(Array(2).fill("2026-02-01 00:00:00+00|né"));
  });
});
