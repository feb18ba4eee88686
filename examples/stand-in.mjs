// A stand-in for the servers of the examples, on loopback: node stand-in.mjs FOLDER [PORT]
// GET serves a file of FOLDER, PUT stores one, and POST adds the body to one as a line.

import { appendFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";

const [folder = ".", port = "8080"] = process.argv.slice(2);

async function answer(request) {
  const path = join(folder, new URL(request.url, "http://localhost").pathname);
  if (request.method === "GET") return readFile(path);
  const body = await buffer(request);
  await mkdir(dirname(path), { recursive: true });
  await (request.method === "PUT" ? writeFile(path, body) : appendFile(path, `${body}\n`));
  return "ok\n";
}

const server = createServer((request, response) =>
  answer(request).then(
    (body) => response.end(body),
    () => response.writeHead(404).end("not found\n"),
  ),
).listen(Number(port), "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
